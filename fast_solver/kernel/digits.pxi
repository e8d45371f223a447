# Read one ordinary line, `a b value`, a word at a time. Anything unusual is left to the scanner.

cdef enum:
    WINDOW = 56  # the bytes that read_triple may look at

cdef struct Triple:
    uint64_t a
    uint64_t b
    int64_t value


cdef inline uint64_t padded(const uint8_t *p, int length) noexcept nogil:
    """One to eight digits as a word of eight, with zeros in front."""
    return load_word(p) << (-8 * length & 63)


cdef inline uint64_t up_to_19_digits(const uint8_t *p, int length) noexcept nogil:
    cdef int done = (length - 1) % 8 + 1
    cdef uint64_t number = one_number(padded(p, done))
    while done < length:
        number = number * 100000000 + one_number(load_word(p + done))
        done += 8
    return number


cdef inline bint is_gap(uint8_t byte) noexcept nogil:
    return byte == c' ' or byte == c'\t'


cdef inline int read_triple(const uint8_t *p, Triple *triple) noexcept nogil:
    """Return the offset of the first byte after the value's digits, or 0 to decline."""
    cdef uint64_t stops = non_digits(p) | non_digits(p + 16) << 16 | 0xFULL << 32
    cdef int first = trailing_zeros(stops)
    stops &= stops - 1
    cdef int second = trailing_zeros(stops)
    stops &= stops - 1
    if <unsigned>((first - 1) | (second - first - 2)) >= 8:
        return 0
    if not (is_gap(p[first]) and is_gap(p[second])):
        return 0
    cdef uint64_t negative = p[second + 1] == c'-'
    cdef int start = second + 1 + <int>negative
    cdef int end = trailing_zeros(stops & (stops - negative))
    cdef uint64_t size
    if <unsigned>(end - start - 1) < 8:
        size = one_number(padded(p + start, end - start))
    else:
        if end == 32:
            end += trailing_zeros(non_digits(p + 32) | 1 << 16)
        if <unsigned>(end - start - 1) >= 19:
            return 0
        size = up_to_19_digits(p + start, end - start)
        if size > <uint64_t>INT64_MAX:
            return 0
    cdef uint64_t items = two_numbers(padded(p, first), padded(p + first + 1, second - first - 1))
    triple.a, triple.b = <uint32_t>items, items >> 32
    triple.value = <int64_t>((size ^ (0 - negative)) + negative)
    return end
