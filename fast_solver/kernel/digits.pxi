# Read one ordinary line, `a b value`, a word at a time. Anything unusual is left to the scanner.

cdef enum:
    BEHIND = 8  # read_triple may look at so many bytes before its start,
    AHEAD = 56  # and at so many from there on

cdef struct Triple:
    uint64_t a
    uint64_t b
    int64_t value


cdef inline bint is_gap(uint8_t byte) noexcept nogil:
    return likely(byte == c' ') or byte == c'\t'


cdef inline size_t read_triple(const uint8_t *p, Triple *triple) noexcept nogil:
    """Return the offset of the first byte after the value's digits, or 0 to decline."""
    cdef uint64_t stops = non_digits(p) | non_digits(p + 16) << 16 | 0xFULL << 32
    cdef size_t first = trailing_zeros(stops)
    stops &= stops - 1
    cdef size_t second = trailing_zeros(stops)
    stops &= stops - 1
    cdef uint64_t negative = p[second + 1] == c'-'
    cdef size_t end = trailing_zeros(stops & (stops - negative))
    cdef size_t b_digits = second - first - 1, digits = end - second - 1 - negative
    if not (is_gap(p[first]) and is_gap(p[second])):
        return 0

    cdef uint64_t size, items
    if likely(((first - 1) | (b_digits - 1) | (digits - 1)) < 8):
        size = three_numbers(p + first, first, p + second, b_digits, p + end, digits, &items)
    else:
        if end == 32:
            end += trailing_zeros(non_digits(p + 32) | 1 << 16)
            digits += end - 32
        if ((first - 1) | (b_digits - 1)) >= 8 or digits - 1 >= 19:
            return 0
        items = number_before(p + first, first) | number_before(p + second, b_digits) << 32
        size = long_number_before(p + end, digits)
        if size > <uint64_t>INT64_MAX:
            return 0
    triple.a, triple.b = <uint32_t>items, items >> 32
    triple.value = <int64_t>((size ^ (0 - negative)) + negative)
    return end


cdef inline uint64_t long_number_before(const uint8_t *end, size_t digits) noexcept nogil:
    cdef size_t left = (digits - 1) // 8 * 8
    cdef uint64_t number = number_before(end - left, digits - left)
    while left:
        left -= 8
        number = number * 100000000 + number_before(end - left, 8)
    return number
