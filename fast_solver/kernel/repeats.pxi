# Find a pair that is listed twice, with a hash table of the pairs' positions.
#
# A slot holds a position plus one in its low bits, and in the rest some bits of the hash, which
# settle most collisions without a look at the other pair.

cdef enum:
    FETCHED_AHEAD = 32

cdef uint64_t SALT = hash("salt") & UINT64_MAX  # new in each process: no file can aim at the table


@cython.final
cdef class Repeats:
    cdef Buffer table
    cdef Py_ssize_t first, second  # the earliest pair to be listed again, and that listing

    def __dealloc__(self):
        free(self.table.data)

    cdef bint find(self, Case case) except -1 nogil:
        cdef uint64_t slots = (4 if case.m <= FITS_THE_CACHE else 2) * case.m + 1
        reserve(&self.table, slots, sizeof(uint32_t))
        fill(self.table.data, 0, slots * sizeof(uint32_t))
        cdef uint32_t *table = <uint32_t *>self.table.data
        cdef uint32_t tag, positions = (1U << bit_length(case.m | 1)) - 1
        cdef uint64_t slot, hashed
        cdef Py_ssize_t i, other
        cdef Py_ssize_t fetch_until = 0 if case.m <= FITS_THE_CACHE else case.m - FETCHED_AHEAD
        for i in range(case.m):
            poll(i)
            if i < fetch_until:
                prefetch(&table[(pair_hash(case.ends[i + FETCHED_AHEAD]) >> 32) * slots >> 32])
            hashed = pair_hash(case.ends[i])
            slot, tag = (hashed >> 32) * slots >> 32, <uint32_t>hashed & ~positions
            while table[slot]:
                if table[slot] & ~positions == tag:
                    other = (table[slot] & positions) - 1
                    if pair_key(case.ends[other]) == pair_key(case.ends[i]):
                        self.first, self.second = other, i
                        return True
                slot = slot + 1 if slot + 1 < slots else 0
            table[slot] = tag | <uint32_t>(i + 1)
        return False


cdef inline uint64_t pair_key(Ends ends) noexcept nogil:
    return <uint64_t>min(ends.a, ends.b) << 32 | <uint64_t>max(ends.a, ends.b)


cdef inline uint64_t pair_hash(Ends ends) noexcept nogil:
    """The same either way round."""
    return (<uint32_t>ends.a ^ SALT) * (<uint32_t>ends.b ^ SALT) * 0x9E3779B97F4A7C15ULL
