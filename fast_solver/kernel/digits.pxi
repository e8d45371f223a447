# Read one ordinary line, `a b value`. Anything unusual is left to the scanner.

cdef enum:
    ITEM_DIGITS = 9
    VALUE_DIGITS = 19  # 20 could overflow
    AHEAD = 2 * ITEM_DIGITS + VALUE_DIGITS + 5  # bytes, with two gaps, a minus, and CR LF

cdef struct Triple:
    uint64_t a
    uint64_t b
    int64_t value


cdef inline bint is_gap(uint8_t byte) noexcept nogil:
    return likely(byte == c' ') or byte == c'\t'


cdef inline size_t read_digits(const uint8_t *p, size_t most, uint64_t *number) noexcept nogil:
    """Return how many there are. None make the number 0."""
    cdef size_t count = 0
    cdef uint64_t found = 0
    while count < most and c'0' <= p[count] <= c'9':
        found = 10 * found + (p[count] - c'0')
        count += 1
    number[0] = found
    return count


cdef inline size_t read_triple(const uint8_t *p, Triple *triple) noexcept nogil:
    """Return the offset of the first byte after the value's digits, or 0 to decline."""
    cdef size_t a_end = read_digits(p, ITEM_DIGITS, &triple.a)
    cdef size_t b_end = a_end + 1 + read_digits(p + a_end + 1, ITEM_DIGITS, &triple.b)
    cdef uint64_t magnitude, negative = p[b_end + 1] == c'-'
    cdef size_t start = b_end + 1 + negative
    cdef size_t digits = read_digits(p + start, VALUE_DIGITS, &magnitude)
    if not (is_gap(p[a_end]) and is_gap(p[b_end]) and digits) or magnitude > <uint64_t>INT64_MAX:
        return 0
    # Negate without a branch, since signs cannot be guessed: -x is x with all bits flipped, plus 1.
    triple.value = <int64_t>((magnitude ^ (0 - negative)) + negative)
    return start + digits
