# Find a pair that is listed twice.
#
# A hash table of all pairs would miss the cache at every step, so two bitmaps narrow the field
# first. They are only a filter: the few pairs that get through are sorted and compared exactly,
# and no choice of input makes that worse than linear.

cdef struct Repeat:
    Py_ssize_t first
    Py_ssize_t second


cdef inline uint64_t pair_key(Ends ends) noexcept nogil:
    return <uint64_t>min(ends.a, ends.b) << 26 | <uint64_t>max(ends.a, ends.b)  # n < 2**26


cdef inline uint64_t pair_hash(Ends ends) noexcept nogil:
    cdef uint64_t mixed = pair_key(ends) * 0x9E3779B97F4A7C15ULL
    return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ULL


cdef inline uint64_t fingerprint(uint64_t hashed) noexcept nogil:
    """Three bits of one word: a Bloom filter that costs one memory access."""
    return 1ULL << (hashed & 63) | 1ULL << (hashed >> 6 & 63) | 1ULL << (hashed >> 12 & 63)


cdef int find_repeat(Case case, Buffer *entries, Buffer *spare, Repeat *repeat) except -1 nogil:
    """Return 1, with the earliest second listing in repeat, if any pair is listed twice."""
    cdef int bits = max(bit_length(case.m | 1) - 2, 1), fewer_bits = max(bits - 2, 1)
    cdef size_t words = (<size_t>1 << bits) + (<size_t>1 << fewer_bits)
    reserve(spare, words, sizeof(uint64_t))
    memset(spare.data, 0, words * sizeof(uint64_t))
    cdef uint64_t *seen = <uint64_t *>spare.data
    cdef uint64_t *suspect = seen + (<size_t>1 << bits)
    cdef uint64_t hashed, marks
    cdef Py_ssize_t i, count = 0
    cdef bint any_suspect = False

    for i in range(case.m):
        poll(i)
        hashed = pair_hash(case.ends[i])
        marks = fingerprint(hashed)
        if seen[hashed >> (64 - bits)] & marks == marks:
            suspect[hashed >> (64 - fewer_bits)] |= marks
            any_suspect = True
        seen[hashed >> (64 - bits)] |= marks
    if not any_suspect:
        return 0

    for i in range(case.m):
        poll(i)
        hashed = pair_hash(case.ends[i])
        marks = fingerprint(hashed)
        if suspect[hashed >> (64 - fewer_bits)] & marks == marks:
            if count & (count - 1) == 0:
                reserve(entries, min(2 * count + 1, case.m), sizeof(Entry))
            (<Entry *>entries.data)[count] = Entry(pair_key(case.ends[i]), <int32_t>i)
            count += 1

    sort_entries(entries, spare, count)
    cdef const Entry *found = <Entry *>entries.data
    repeat.second = case.m
    for i in range(1, count):
        if found[i].key == found[i - 1].key and found[i].pair < repeat.second:
            repeat.first = found[i - 1].pair
            repeat.second = found[i].pair
    return repeat.second < case.m
