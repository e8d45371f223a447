# A stable sort of (key, pair) entries: a radix sort over only the bits in which keys differ.

cdef packed struct Entry:  # packed: 12 bytes to move, not 16
    uint64_t key
    int32_t pair  # its position in the case

cdef enum:
    FEW_ENTRIES = 24  # up to here, insertion sort is quicker than counting
    WIDEST_DIGIT = 11  # bits; a digit's 2,048 counters fit the fastest cache


cdef void insertion_sort(Entry *entries, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef Entry entry
    for i in range(1, count):
        entry = entries[i]
        j = i
        while j and entries[j - 1].key > entry.key:
            entries[j] = entries[j - 1]
            j -= 1
        entries[j] = entry


cdef int sort_by_digit(
    const Entry *source, Entry *target, Py_ssize_t count, uint64_t lowest, int shift, int width
) except -1 nogil:
    """Copy in the order of one digit: the `width` bits of key - lowest from bit `shift` up."""
    cdef uint32_t[1 << WIDEST_DIGIT] place  # each digit's count, and then where it goes next
    cdef uint32_t total = 0
    cdef uint64_t digit, mask = (1 << width) - 1
    cdef Py_ssize_t i
    memset(place, 0, sizeof(uint32_t) << width)
    for i in range(count):
        place[(source[i].key - lowest) >> shift & mask] += 1
    for digit in range(mask + 1):
        place[digit], total = total, total + place[digit]
    for i in range(count):
        poll(i)
        digit = (source[i].key - lowest) >> shift & mask
        target[place[digit]] = source[i]
        place[digit] += 1
    return 0


cdef int sort_entries(Buffer *entries, Buffer *spare, Py_ssize_t count) except -1 nogil:
    """Sort in O(count). The two buffers may trade places."""
    cdef Entry *data = <Entry *>entries.data
    if count <= FEW_ENTRIES:
        insertion_sort(data, count)
        return 0

    cdef uint64_t lowest = data[0].key, highest = lowest, differing = 0
    cdef bint unsorted = False
    cdef Py_ssize_t i
    for i in range(1, count):
        lowest = min(lowest, data[i].key)
        highest = max(highest, data[i].key)
        differing |= data[i].key ^ data[i - 1].key
        unsorted |= data[i].key < data[i - 1].key
    if not unsorted:
        return 0

    # Skip the low bits that all keys share, and the high ones that subtracting the lowest clears.
    # Split the rest into equal digits, each with at most about as many counters as entries.
    cdef int shift = bit_length(differing & (0 - differing)) - 1  # the lowest bit that is set
    cdef int bits = bit_length(highest - lowest) - shift
    cdef int passes = 1 + (bits - 1) // min(<int>WIDEST_DIGIT, bit_length(count))
    cdef int width = 1 + (bits - 1) // passes
    reserve(spare, count, sizeof(Entry))
    for i in range(passes):
        sort_by_digit(<Entry *>entries.data, <Entry *>spare.data, count, lowest, shift, width)
        entries[0], spare[0] = spare[0], entries[0]
        shift += width
    return 0
