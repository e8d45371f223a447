# The greedy: which pairs are used. fast_solver/greedy.py is its specification.
#
# Pairs are taken in batches of keys, best first. Once both ends of a pair lie in components with
# a cycle it can never be chosen, so later batches drop most of their pairs before sorting them.

cdef enum:
    ONE_BATCH = 512  # so few pairs are sorted all at once
    MOST_SAMPLES = 1024
    BLOCK = 1 << 11
    LOOK_AHEAD = 24


@cython.final
cdef class Greedy:
    """Reusable working memory and, after choose(), the result. One thread at a time."""

    cdef Buffer entries, spare, samples
    cdef Buffer parents  # union-find; a root holds minus its size; cycles all hang from item n
    cdef Buffer closed  # per item: is its component known to have a cycle?
    cdef Buffer chosen  # the pairs used, in the order taken, if they were asked for
    cdef Py_ssize_t taken
    cdef int64_t high, low  # integer values sum to high * 2**32 + low
    cdef uint64_t flip, float_mask
    cdef bint record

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
        if -(1 << 30) < self.high < 1 << 30:
            return self.high * (1LL << 32) + self.low
        return (<object>self.high << 32) + <object>self.low

    cdef int choose(self, Case case) except -1 nogil:
        """Run the greedy in O(m) plus the near-linear union-find."""
        self.taken = self.high = self.low = 0
        reserve(&self.parents, case.n + 1, sizeof(int32_t))
        reserve(&self.closed, case.n, 1)
        if self.record:
            reserve(&self.chosen, min(case.n, case.m), sizeof(int32_t))
        if case.n > 1 << 21:  # read at random, so they outgrow the address cache early
            advise_huge_pages(self.parents.data, self.parents.size)
            advise_huge_pages(self.closed.data, self.closed.size)
        fill(self.parents.data, -1, case.n * sizeof(int32_t))
        (<int32_t *>self.parents.data)[case.n] = -(1 << 30)  # wins every union by size
        memset(self.closed.data, 0, case.n)

        cdef Py_ssize_t count, samples = self.sample(case)
        cdef int64_t reach = min(case.n * 7 // 5, case.m // 2) + 1  # pairs that the batches span
        cdef uint64_t first = 0, last
        while True:
            last = UINT64_MAX
            if samples and reach < case.m:
                last = (<Entry *>self.samples.data)[reach * samples // case.m].key
            if first <= last:
                count = self.collect(case, first, last)
                sort_entries(&self.entries, &self.spare, count)
                self.take(case, count)
                if last == UINT64_MAX or self.taken == case.n:
                    return 0
                self.mark_closed(case.n)
                first = last + 1
            reach += min(7 * reach, case.m * 3 // 4)

    cdef Py_ssize_t sample(self, Case case) except -1 nogil:
        """Sort a sample of the keys, to tell where batches should end. Return its size."""
        if case.m <= ONE_BATCH:
            return 0
        cdef Py_ssize_t i, pair, count = min(<Py_ssize_t>MOST_SAMPLES, case.m // 64)
        cdef Py_ssize_t stride = case.m // count
        reserve(&self.samples, count, sizeof(Entry))
        for i in range(count):
            pair = i * stride + i % stride
            (<Entry *>self.samples.data)[i].key = key_of(
                case.values[pair], self.float_mask, self.flip
            )
        sort_entries(&self.samples, &self.spare, count)
        return count

    cdef Py_ssize_t collect(self, Case case, uint64_t first, uint64_t last) except -1 nogil:
        """List the pairs with keys in first..last that may still be chosen. Return how many."""
        cdef const uint8_t *closed = <uint8_t *>self.closed.data
        cdef uint64_t float_mask = self.float_mask, flip = self.flip
        cdef int32_t[BLOCK] pairs
        cdef Py_ssize_t i, start = 0, stop, within, kept, count = 0
        cdef Entry *entries
        while start < case.m:  # each loop always writes and sometimes advances, so never branches
            stop = min(start + BLOCK, case.m)
            poll(stop - 1)
            within = 0
            for i in range(start, stop):
                pairs[within] = <int32_t>i
                within += key_of(case.values[i], float_mask, flip) - first <= last - first
            kept = 0 if first else within
            for i in range(kept, within):
                pairs[kept] = pairs[i]
                kept += 1 - (closed[case.ends[pairs[i]].a] & closed[case.ends[pairs[i]].b])
            if self.entries.size <= <size_t>(count + kept) * sizeof(Entry):
                reserve(&self.entries, min(4 * (count + kept), case.m), sizeof(Entry))
            entries = <Entry *>self.entries.data + count
            for i in range(kept):
                entries[i] = Entry(key_of(case.values[pairs[i]], float_mask, flip), pairs[i])
            count += kept
            start = stop
        return count

    cdef int take(self, Case case, Py_ssize_t count) except -1 nogil:
        cdef const Entry *entries = <Entry *>self.entries.data
        cdef int32_t *parent = <int32_t *>self.parents.data
        cdef int32_t x, y, cycles = <int32_t>case.n
        cdef int64_t value
        cdef Ends ends
        cdef Py_ssize_t i
        for i in range(count):
            poll(i)
            if i + 2 * LOOK_AHEAD < count:
                prefetch(&case.ends[entries[i + 2 * LOOK_AHEAD].pair])
                ends = case.ends[entries[i + LOOK_AHEAD].pair]
                prefetch(&parent[ends.a])
                prefetch(&parent[ends.b])
                if case.n > FITS_THE_CACHE:  # and a step further up the tree
                    ends = case.ends[entries[i + LOOK_AHEAD // 2].pair]
                    prefetch(&parent[max(0, parent[ends.a])])
                    prefetch(&parent[max(0, parent[ends.b])])
            ends = case.ends[entries[i].pair]
            x = root(parent, ends.a)
            y = root(parent, ends.b)
            if x == y:
                if x == cycles:
                    continue
                y = cycles
            if parent[x] < parent[y]:
                x, y = y, x
            parent[y] += parent[x]
            parent[x] = y

            value = <int64_t>(entries[i].key ^ self.flip)
            self.high += value >> 32
            self.low += value & 0xFFFFFFFFLL
            if self.record:
                (<int32_t *>self.chosen.data)[self.taken] = entries[i].pair
            self.taken += 1
            if self.taken == case.n:
                break
        return 0

    cdef int mark_closed(self, Py_ssize_t n) except -1 nogil:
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
    """An unsigned key that is smaller for a better value, whether integer or double."""
    if float_mask:  # the same all through a loop, so compilers make two loops
        return <uint64_t>value ^ (<uint64_t>(value >> 63) & float_mask) ^ flip
    return <uint64_t>value ^ flip


cdef inline int32_t root(int32_t *parent, int32_t x) noexcept nogil:
    while parent[x] >= 0:
        if parent[parent[x]] >= 0:
            parent[x] = parent[parent[x]]
        x = parent[x]
    return x
