# The contest format, fed in chunks that may end anywhere. problem/files/contest/plain.py is its
# specification: both give the same cases and the same message for any bytes.
#
# advance() goes byte by byte, and alone finds faults. For runs of valid pairs it has two short
# cuts, which stop before anything unusual: block.h for many lines at once, and digits.pxi for one.

cdef enum:
    LONGEST_TOKEN = 64  # bytes, as in problem/files/contest/errors.py
    LONG_HOP = 255  # the most that a byte holds: see Scanner.hops
    FIRST_CAPACITY = 1 << 16  # pairs; a case within the statement's limits never has to grow
    GROWTH = 16  # the most room for each pair read, beyond that

cdef enum Field:  # what the next number means
    CASES, ITEMS, PAIRS, ITEM_A, ITEM_B, VALUE, NOTHING

cdef enum Event:
    GO_ON, CHUNK_DONE, CASE_DONE, BAD_TOKEN, BAD_COUNT, BAD_ITEM, SELF_PAIR, LEFT_OVER

prepare_blocks()
cdef bint in_blocks = has_vectors()


@cython.final
cdef class Scanner:
    cdef const uint8_t *start  # the chunk, and how far it is read
    cdef const uint8_t *at
    cdef const uint8_t *end
    cdef uint8_t[LONGEST_TOKEN + 1] token  # the word being read, which may span chunks
    cdef int token_length
    cdef bint after_cr  # so that CR LF counts as one line end
    cdef int64_t line, token_line, pair_line, header_line  # now, and of the last word, pair and M

    cdef Field field
    cdef int64_t cases, case  # T, and how many are done
    cdef int64_t n, m, wanted, count  # N, M, the pairs to read, and those read
    cdef int64_t a, b, number  # the items of an unfinished pair, and the last number
    cdef int64_t most_items, most_pairs
    cdef Buffer ends, values  # of the case being read
    cdef int64_t capacity  # in pairs
    # To name a repeated pair's lines at a byte a pair, hops[i] counts the lines from pair i - 1 to
    # pair i. LONG_HOP there means that the true count is the next one in long_hops.
    cdef Buffer hops, long_hops
    cdef Py_ssize_t long_hop_count

    def __cinit__(self):
        self.line = 1
        reserve(&self.ends, 0, sizeof(Ends))  # a case without pairs has addresses too
        reserve(&self.values, 0, sizeof(int64_t))
        self.most_items = MAX_ITEMS
        self.most_pairs = MAX_PAIRS

    def __dealloc__(self):
        free(self.ends.data)
        free(self.values.data)
        free(self.hops.data)
        free(self.long_hops.data)

    cdef Case current(self) noexcept nogil:
        cdef Ends *ends = <Ends *>self.ends.data
        return Case(self.n, self.count, ends, <int64_t *>self.values.data)

    cdef int advance(self) except -1 nogil:
        """Scan until something happens, and return that Event."""
        cdef uint8_t byte
        cdef int event
        while self.at < self.end:
            byte = self.at[0]
            if byte == c' ' or c'\t' <= byte <= c'\r':
                if self.token_length:
                    event = self.accept_token()
                    if event != GO_ON:
                        return event
                self.line += byte == c'\r' or (byte == c'\n' and not self.after_cr)
            elif self.field == ITEM_A and not self.token_length and self.ordinary_pairs():
                if self.count == self.wanted:
                    return self.end_case()
                continue
            else:
                self.token[self.token_length] = byte
                self.token_length += 1
                self.token_line = self.line
                if self.token_length > LONGEST_TOKEN:
                    return LEFT_OVER if self.field == NOTHING else BAD_TOKEN
            self.after_cr = byte == c'\r'
            self.at += 1
        return CHUNK_DONE

    cdef bint ordinary_pairs(self) noexcept nogil:
        """Take valid pairs in the usual layouts for as long as they come. Were there any?"""
        cdef const uint8_t *at = self.at
        cdef const uint8_t *end = self.end
        cdef Ends *ends = <Ends *>self.ends.data
        cdef int64_t *values = <int64_t *>self.values.data
        cdef uint8_t *hops = <uint8_t *>self.hops.data
        cdef int64_t count = self.count, stop = min(self.wanted, self.capacity)
        cdef int64_t hop = self.line - self.pair_line, same_line = 0
        cdef uint64_t n = self.n
        cdef Triple triple
        cdef size_t length
        if hop >= LONG_HOP or at == self.start or end - at < AHEAD or count == stop:
            return False  # read_blocks looks one byte back
        hops[count] = <uint8_t>hop
        if in_blocks:
            count += read_blocks(&self.at, end, n, stop - count, ends + count, values + count)
            memset(hops + self.count + 1, 1, count - self.count)  # one pair a line
            at = self.at
        end -= AHEAD
        while count < stop and at <= end:  # the items are unsigned, so 0 - 1 is out of range too
            length = read_triple(at, &triple)
            if not length or triple.a - 1 >= n or triple.b - 1 >= n or triple.a == triple.b:
                break
            if likely(at[length] == c'\n'):
                hops[count + 1] = 1
            elif at[length] == c'\r':
                length += at[length + 1] == c'\n'
                hops[count + 1] = 1
            elif is_gap(at[length]):
                same_line += 1
                hops[count + 1] = 0
            else:
                break
            ends[count] = Ends(<int32_t>triple.a - 1, <int32_t>triple.b - 1)
            values[count] = triple.value
            count += 1
            at += length + 1
        if count == self.count:
            return False
        self.line += count - self.count - same_line
        self.pair_line = self.token_line = self.line - hops[count]
        self.at, self.count, self.after_cr = at, count, False
        return True

    cdef int accept_token(self) except -1 nogil:
        if self.field == NOTHING:
            return LEFT_OVER
        if not parse_integer(self.token, self.token_length, &self.number):
            return BAD_TOKEN
        self.token_length = 0
        cdef int64_t number = self.number
        if self.field == CASES:
            if number < 0:
                return BAD_COUNT
            self.cases = number
            self.field = ITEMS if number else NOTHING
        elif self.field == ITEMS:
            if not 0 <= number <= self.most_items:
                return BAD_COUNT
            self.n, self.field = number, PAIRS
        elif self.field == PAIRS:
            if not 0 <= number <= self.most_pairs:
                return BAD_COUNT
            self.m = number
            self.wanted = min(number, self.n * (self.n - 1) // 2 + 1)  # by then one has repeated
            self.count = self.long_hop_count = 0
            self.header_line = self.pair_line = self.line
            self.field = ITEM_A
            if not number:
                return self.end_case()
        elif self.field == VALUE:
            return self.add_pair(number)
        elif not 1 <= number <= self.n:
            return BAD_ITEM
        elif self.field == ITEM_A:
            self.a, self.field = number, ITEM_B
        elif number == self.a:
            return SELF_PAIR
        else:
            self.b, self.field = number, VALUE
        return GO_ON

    cdef int add_pair(self, int64_t value) except -1 nogil:
        if self.count == self.capacity:
            self.grow()
        cdef int64_t hop = self.line - self.pair_line
        if hop >= LONG_HOP:
            reserve(&self.long_hops, self.long_hop_count + 1, sizeof(int64_t))
            (<int64_t *>self.long_hops.data)[self.long_hop_count] = hop
            self.long_hop_count += 1
        cdef Ends ends = Ends(<int32_t>self.a - 1, <int32_t>self.b - 1)
        (<Ends *>self.ends.data)[self.count] = ends
        (<int64_t *>self.values.data)[self.count] = value
        (<uint8_t *>self.hops.data)[self.count] = <uint8_t>min(hop, <int64_t>LONG_HOP)
        self.count += 1
        self.pair_line = self.line
        self.field = ITEM_A
        return self.end_case() if self.count == self.wanted else GO_ON

    cdef int grow(self) except -1 nogil:
        """Memory follows the pairs read, not the header's word. The last step lands on M."""
        cdef int64_t capacity = self.wanted
        while capacity > max(GROWTH * self.count, <int64_t>FIRST_CAPACITY):
            capacity = capacity // GROWTH + 1
        reserve(&self.ends, capacity, sizeof(Ends))
        reserve(&self.values, capacity, sizeof(int64_t))
        reserve(&self.hops, capacity + 1, 1)  # ordinary_pairs writes one hop ahead
        self.capacity = capacity
        return 0

    cdef int end_case(self) noexcept nogil:
        self.case += 1
        self.field = NOTHING if self.case == self.cases else ITEMS
        return CASE_DONE

    cdef int64_t line_of(self, Py_ssize_t pair) noexcept nogil:
        cdef int64_t hop, line = self.header_line
        cdef const int64_t *long_hop = <int64_t *>self.long_hops.data
        cdef Py_ssize_t i
        for i in range(pair + 1):
            hop = (<uint8_t *>self.hops.data)[i]
            if hop == LONG_HOP:
                hop = long_hop[0]
                long_hop += 1
            line += hop
        return line


cdef bint parse_integer(const uint8_t *token, int length, int64_t *number) noexcept nogil:
    """Parse an optional sign and digits. Return False for anything else or beyond 64 bits."""
    cdef bint negative = token[0] == c'-'
    cdef int i, start = negative or token[0] == c'+'
    cdef uint64_t magnitude = 0
    for i in range(start, length):
        if not c'0' <= token[i] <= c'9' or magnitude > <uint64_t>INT64_MAX // 10:
            return False
        magnitude = magnitude * 10 + (token[i] - c'0')
    number[0] = <int64_t>(0 - magnitude if negative else magnitude)
    return start < length and magnitude <= <uint64_t>INT64_MAX + negative  # -2**63 fits
