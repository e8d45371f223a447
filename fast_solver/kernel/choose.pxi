# The greedy: which pairs are used. fast_solver/greedy.py is its specification.
#
# Pairs are taken in batches of keys, best first. Once both ends of a pair lie in components with
# a cycle it can never be chosen, so later batches drop most of their pairs before sorting them.
#
# A key is a value turned into an unsigned number that is smaller for a better value: see key_of.

cdef enum:
    ONE_BATCH = 512  # so few pairs are sorted all at once
    MOST_SAMPLES = 1024  # they place the end of a batch to within a few percent of the pairs
    PAIRS_PER_SAMPLE = 64  # at least, so that sampling stays cheap in small cases
    BLOCK = 1 << 11  # pairs that collect() sifts at a time, within the fastest cache
    LOOK_AHEAD = 24  # pairs: time enough for one read to arrive from memory
    LARGER_THAN_ANY = 1 << 30  # as the size of a component


@cython.final
cdef class Greedy:
    """Reusable working memory and, after choose(), the result. One thread at a time."""

    cdef Buffer entries, spare, samples  # of Entry: the batch, room to sort it, and the sample
    # Union-find. A root holds minus its component's size. Every component with a cycle is joined
    # to an extra item, n, so "both have a cycle" is the same test as "the roots are equal".
    cdef Buffer parents
    cdef Buffer closed  # per item: is its component known to have a cycle?
    cdef Buffer chosen  # the pairs used, in the order taken, if they were asked for
    cdef Py_ssize_t taken
    cdef int64_t high, low  # integer values sum to high * 2**32 + low, which cannot overflow
    cdef uint64_t flip, float_mask  # see key_of
    cdef bint keep_chosen

    def __dealloc__(self):
        free(self.entries.data)
        free(self.spare.data)
        free(self.samples.data)
        free(self.parents.data)
        free(self.closed.data)
        free(self.chosen.data)

    cdef void rank_by(self, bint floats, bint minimize) noexcept nogil:
        self.float_mask = INT64_MAX if floats else 0
        self.flip = 1ULL << 63 if minimize else <uint64_t>INT64_MAX

    cdef object total(self):
        if -(1 << 30) < self.high < 1 << 30:  # it fits 64 bits, so spare Python the arithmetic
            return self.high * (1LL << 32) + self.low
        return (<object>self.high << 32) + <object>self.low

    cdef int choose(self, Case case) except -1 nogil:
        """Run the greedy in O(m) plus the near-linear union-find."""
        self.taken = self.high = self.low = 0
        reserve(&self.parents, case.n + 1, sizeof(int32_t))
        reserve(&self.closed, case.n, 1)
        if self.keep_chosen:
            reserve(&self.chosen, min(case.n, case.m), sizeof(int32_t))
        fill(self.parents.data, -1, case.n * sizeof(int32_t))  # bytes of -1 make words of -1
        (<int32_t *>self.parents.data)[case.n] = -LARGER_THAN_ANY  # so item n stays a root
        memset(self.closed.data, 0, case.n)

        cdef Py_ssize_t count, samples = self.sample(case)
        # How many of the best pairs the batches span so far. In a random graph, the first 1.4 n
        # give over 9 items in 10 a cycle, which leaves little for the next batch to sort.
        cdef int64_t reach = min(case.n * 7 // 5, case.m // 2) + 1
        cdef uint64_t first = 0, last  # the batch's keys
        while True:
            last = UINT64_MAX
            if samples and reach < case.m:
                last = (<Entry *>self.samples.data)[reach * samples // case.m].key
            if first <= last:  # with many ties, the last batch may have covered this one
                count = self.collect(case, first, last)
                sort_entries(&self.entries, &self.spare, count)
                self.take(case, count)
                if last == UINT64_MAX or self.taken == case.n:
                    return 0
                self.mark_closed(case.n)
                first = last + 1
            reach += min(7 * reach, case.m * 3 // 4)  # eightfold, as each batch reads all pairs

    cdef Py_ssize_t sample(self, Case case) except -1 nogil:
        """Sort a sample of the keys, to tell where batches should end. Return its size."""
        if case.m <= ONE_BATCH:
            return 0
        cdef Py_ssize_t i, pair, count = min(<Py_ssize_t>MOST_SAMPLES, case.m // PAIRS_PER_SAMPLE)
        cdef Py_ssize_t stride = case.m // count
        reserve(&self.samples, count, sizeof(Entry))
        for i in range(count):
            pair = i * stride + i % stride  # staggered, in case the values have a period
            (<Entry *>self.samples.data)[i].key = key_of(
                case.values[pair], self.float_mask, self.flip
            )
        sort_entries(&self.samples, &self.spare, count)
        return count

    cdef Py_ssize_t collect(self, Case case, uint64_t first, uint64_t last) except -1 nogil:
        """List the pairs with keys in first..last that may still be chosen. Return how many.

        The processor could not guess which pairs pass a test. So in place of an `if`, the loops
        write every pair down, and move on to the next place only if it passes.
        """
        cdef const uint8_t *closed = <uint8_t *>self.closed.data
        cdef uint64_t float_mask = self.float_mask, flip = self.flip
        cdef int32_t[BLOCK] pairs
        cdef Py_ssize_t i, start = 0, stop, within, kept, count = 0
        cdef Entry *entries
        while start < case.m:
            stop = min(start + BLOCK, case.m)
            poll(stop - 1)
            within = 0
            for i in range(start, stop):  # a key below first wraps round, so one test does for two
                pairs[within] = <int32_t>i
                within += key_of(case.values[i], float_mask, flip) - first <= last - first
            kept = 0 if first else within  # in the first batch nothing is closed, so all stay
            for i in range(kept, within):
                pairs[kept] = pairs[i]
                kept += 1 - (closed[case.ends[pairs[i]].a] & closed[case.ends[pairs[i]].b])
            if self.entries.size <= <size_t>(count + kept) * sizeof(Entry):
                # Fourfold, to move it seldom. Pages that stay untouched cost nothing.
                reserve(&self.entries, min(4 * (count + kept), case.m), sizeof(Entry))
            entries = <Entry *>self.entries.data + count
            for i in range(kept):
                entries[i] = Entry(key_of(case.values[pairs[i]], float_mask, flip), pairs[i])
            count += kept
            start = stop
        return count

    cdef int take(self, Case case, Py_ssize_t count) except -1 nogil:
        """Go through the sorted batch, and choose each pair that gives no component two cycles."""
        cdef const Entry *entries = <Entry *>self.entries.data
        cdef int32_t *parent = <int32_t *>self.parents.data
        cdef int32_t x, y, cycles = <int32_t>case.n
        cdef int64_t value
        cdef Ends ends
        cdef Py_ssize_t i
        for i in range(count):
            poll(i)
            # Ask early for what later pairs will read. Each step needs the one before to have
            # arrived: the pair's items, their parents, and then the parents' parents.
            if i + 2 * LOOK_AHEAD < count:
                prefetch(&case.ends[entries[i + 2 * LOOK_AHEAD].pair])
                if case.n > FITS_THE_CACHE:
                    ends = case.ends[entries[i + LOOK_AHEAD].pair]
                    prefetch(&parent[ends.a])
                    prefetch(&parent[ends.b])
                    ends = case.ends[entries[i + LOOK_AHEAD // 2].pair]
                    prefetch(&parent[max(0, parent[ends.a])])
                    prefetch(&parent[max(0, parent[ends.b])])
            ends = case.ends[entries[i].pair]
            x = root(parent, ends.a)
            y = root(parent, ends.b)
            if x == y:
                if x == cycles:
                    continue
                y = cycles  # the pair closes this component's first cycle
            if parent[x] < parent[y]:  # the smaller component goes under the larger
                x, y = y, x
            parent[y] += parent[x]
            parent[x] = y

            value = <int64_t>(entries[i].key ^ self.flip)  # for floats, the sum goes unused
            self.high += value >> 32
            self.low += value & 0xFFFFFFFFLL
            if self.keep_chosen:
                (<int32_t *>self.chosen.data)[self.taken] = entries[i].pair
            self.taken += 1
            if self.taken == case.n:
                break
        return 0

    cdef int mark_closed(self, Py_ssize_t n) except -1 nogil:
        """Note which items have a cycle by now, so that collect() need not look for roots."""
        cdef int32_t *parent = <int32_t *>self.parents.data
        cdef uint8_t *closed = <uint8_t *>self.closed.data
        cdef Py_ssize_t x
        for x in range(n):
            poll(x)
            if n > FITS_THE_CACHE and x + 2 * LOOK_AHEAD < n:
                prefetch(&parent[max(0, parent[x + 2 * LOOK_AHEAD])])
            closed[x] = root(parent, <int32_t>x) == n
        return 0


cdef inline uint64_t key_of(int64_t value, uint64_t float_mask, uint64_t flip) noexcept nogil:
    """An unsigned key that is smaller for a better value, whether integer or double.

    Flipping the sign bit puts signed numbers in unsigned order, for minimizing. Flipping the
    other 63 bits instead gives the reverse order. A double's bits sort like a signed integer,
    except that negative ones run backwards: float_mask flips their other 63 bits first.
    """
    if float_mask:  # the same all through a loop, so compilers make two loops
        return <uint64_t>value ^ (<uint64_t>(value >> 63) & float_mask) ^ flip
    return <uint64_t>value ^ flip


cdef inline int32_t root(int32_t *parent, int32_t x) noexcept nogil:
    """On the way up, point each item at its grandparent, which halves the path for next time."""
    while parent[x] >= 0:
        if parent[parent[x]] >= 0:
            parent[x] = parent[parent[x]]
        x = parent[x]
    return x
