/* Read many lines of `a b value`, in two passes over a block of text.
 *
 * The first pass lists where the blanks are. After that no line has to wait for the end of the one
 * before, so the second pass converts several at once, one in each word of a vector.
 *
 *     text      /12 7 -30/5 61 4/        (/ is a line feed)
 *     blanks    0, 3, 5, 9, 11, 14, 16   each line has four, and shares the last with the next
 *
 * This is only a short cut, for single spaces, line feeds, and numbers of up to seven characters.
 * It stops before anything else, and digits.pxi or scan.pxi takes over from there.
 */
#include <stddef.h>

#include "vectors.h"

#ifdef LANES
enum { BLOCK_BYTES = 1 << 13, LONGEST_LINE = 24, FEWEST_LINES = 16 };

#define BYTES(first, others) (0x0101010101010100ULL * (others) | (first))
#define THREE_FIELDS(x) (0x000100010001ULL * (x)) /* of 16 bits, for a, b and the value */

/* For each pattern of blanks in eight bytes: their places, 16 bits each, and how many they are.
 * With more than four, two are neighbours, and the second pass stops before it misses the rest. */
static uint64_t BLANK_PLACES[256];
static uint8_t BLANK_COUNTS[256];

static void prepare_blocks(void) {
    for (int pattern = 0; pattern < 256; pattern++) {
        uint64_t places = 0, count = 0;
        for (uint64_t place = 0; place < 8 && count < 4; place++)
            if (pattern >> place & 1) places |= place << 16 * count++;
        BLANK_PLACES[pattern] = places, BLANK_COUNTS[pattern] = (uint8_t)count;
    }
}

/* Return how many there are. The size is a multiple of 32. */
VECTOR_CODE size_t list_blanks(const uint8_t *text, size_t size, uint16_t *blanks) {
    uint16_t *next = blanks;
    uint64_t offsets = 0;
    for (size_t start = 0; start < size; start += 32) {
        uint32_t patterns = blanks_in(text + start);
#define LIST(pattern)                                       \
    do {                                                    \
        uint64_t places = BLANK_PLACES[pattern] + offsets;  \
        memcpy(next, &places, 8);                           \
        next += BLANK_COUNTS[pattern];                      \
        offsets += 0x0008000800080008;                      \
    } while (0)
        LIST(patterns & 255);
        LIST(patterns >> 8 & 255);
        LIST(patterns >> 16 & 255);
        LIST(patterns >> 24);
    }
    return (size_t)(next - blanks);
}

/* Each word starts at the blank before a number: " 61 4/8 ". Taking away that blank and the '0's
 * leaves digits, and moving the word up drops what follows them: 0 0 0 0 0 0 6 1. */
VECTOR_CODE Words numbers(Words text, uint8_t blank, Words spare_bits, Words *faults) {
    Words digits = XOR(text, EACH(BYTES(blank, '0')));
    *faults = OR(*faults, UP_BY(EXCESS(digits, EACH(BYTES(0, 9))), spare_bits));
    return joined(UP_BY(digits, spare_bits));
}

/* Store LANES pairs and return 1, or return 0 if any of their lines is unusual or wrong. */
VECTOR_CODE int read_lines(const uint8_t *text, const uint16_t *blanks, uint64_t n, uint64_t *ends,
                           int64_t *values) {
#define OWN_BLANKS(line) (blanks + 3 * line)
#define BEFORE_A(line) (text + blanks[3 * line])
#define BEFORE_B(line) (text + blanks[3 * line + 1])
#define BEFORE_VALUE(line) (text + blanks[3 * line + 2])
    /* From one blank to the next must be 2 to 8 bytes, which leaves 6 to 0 of a word to spare. */
    Words own = GATHER(OWN_BLANKS);
    Words spare = SUBTRACT(EACH(THREE_FIELDS(8)), SUBTRACT(DOWN(own, 16), own));
    Words faults = EXCESS(spare, EACH(THREE_FIELDS(6) | 0xFFFFULL << 48));
    Words bits = EACH(7 * 8), spare_of_value = AND(DOWN(spare, 32 - 3), bits);

    Words a = numbers(GATHER(BEFORE_A), '\n', AND(UP(spare, 3), bits), &faults);
    Words b = numbers(GATHER(BEFORE_B), ' ', AND(DOWN(spare, 16 - 3), bits), &faults);
    /* A minus becomes a leading zero, but must not be all there is. */
    Words word = GATHER(BEFORE_VALUE);
    Words negative = EQUAL(AND(word, EACH(0xFF00)), EACH('-' << 8));
    word = XOR(word, AND(negative, EACH(('-' ^ '0') << 8)));
    faults = OR(faults, AND(negative, EQUAL(spare_of_value, EACH(6 * 8))));
    Words size = numbers(word, ' ', spare_of_value, &faults);

    /* With a and b in the halves of a word, x - 1 and n - x are negative outside 1..n. */
    Words both = OR(a, UP(b, 32)), from_0 = SUBTRACT(both, EACH(1ULL << 32 | 1));
    Words outside = OR(from_0, SUBTRACT(EACH(n << 32 | n), both));
    faults = OR(faults, OR(AND(outside, EACH(1ULL << 63 | 1ULL << 31)), EQUAL(a, b)));
    if (ANY(faults) || text[blanks[3 * LANES]] != '\n') return 0;
    STORE(ends, from_0);
    STORE(values, SUBTRACT(XOR(size, negative), negative));
    return 1;
}

/* Take at most `room` valid pairs of items in 1..n, and move *at past them. Return how many.
 * It reads from the byte before *at, which is a blank, and nothing from `end` on. */
VECTOR_CODE size_t read_blocks(const uint8_t **at, const uint8_t *end, uint64_t n, size_t room,
                               void *ends, int64_t *values) {
    uint16_t blanks[BLOCK_BYTES / 2 + 4];
    size_t count = 0;
    while (room - count >= FEWEST_LINES && end - *at >= FEWEST_LINES * LONGEST_LINE) {
        const uint8_t *text = *at - 1;
        size_t size = (size_t)(end - text) - 8; /* a word may start at the last blank */
        if (size > BLOCK_BYTES) size = BLOCK_BYTES;
        if (size > (room - count) * LONGEST_LINE) size = (room - count) * LONGEST_LINE;
        size_t listed = list_blanks(text, size / 32 * 32, blanks);
        size_t lines = listed ? (listed - 1) / 3 : 0, done = 0;
        if (lines > room - count) lines = room - count;
        while (done + LANES <= lines && read_lines(text, blanks + 3 * done, n,
                                                   (uint64_t *)ends + count + done,
                                                   values + count + done))
            done += LANES;
        if (!done) break;
        count += done;
        *at = text + blanks[3 * done] + 1;
        if (done + LANES <= lines) break;
    }
    return count;
}
#else
#define prepare_blocks() ((void)0)
#define read_blocks(at, end, n, room, ends, values) 0
#endif
