/* What Cython cannot say: a few intrinsics, each with a plain C fallback.
 * Define PLAIN_C to compile the fallbacks on any machine. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(PLAIN_C)
#define prefetch(address) __builtin_prefetch(address)
#define trailing_zeros(word) ((unsigned)__builtin_ctzll(word))
#define bit_length(word) (64 - __builtin_clzll(word))
#elif defined(_MSC_VER) && defined(_M_X64) && !defined(PLAIN_C)
#include <intrin.h>
#define prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
static inline unsigned trailing_zeros(uint64_t word) {
    unsigned long place;
    _BitScanForward64(&place, word);
    return place;
}
static inline int bit_length(uint64_t word) {
    unsigned long place;
    _BitScanReverse64(&place, word);
    return (int)place + 1;
}
#else
#define prefetch(address) ((void)0)
static inline int trailing_zeros(uint64_t word) {
    int count = 0;
    while (!(word >> count & 1)) count++;
    return count;
}
static inline int bit_length(uint64_t word) {
    int count = 0;
    for (; word; word >>= 1) count++;
    return count;
}
#endif

/* Eight bytes from any address, the first one lowest. Compilers make this one load. */
static inline uint64_t load_word(const uint8_t *p) {
    return (uint64_t)p[0] | (uint64_t)p[1] << 8 | (uint64_t)p[2] << 16 | (uint64_t)p[3] << 24 |
           (uint64_t)p[4] << 32 | (uint64_t)p[5] << 40 | (uint64_t)p[6] << 48 |
           (uint64_t)p[7] << 56;
}

/* Masks that keep the last k bytes of a word of text, and of each the low half: '7' is 0x37. */
#define LAST(k) (0x0F0F0F0F0F0F0F0FULL << (64 - 8 * k))
static const uint64_t LAST_DIGITS[] = {0,       LAST(1), LAST(2), LAST(3), LAST(4),
                                       LAST(5), LAST(6), LAST(7), LAST(8)};

/* The number whose digits, eight at most, stop just before end. Reads end[-8] to end[-1].
 * Each line joins neighbours: 1 2 3 4 5 6 7 8 becomes 12 34 56 78, 1234 5678, and 12345678.
 * Multiplying by 10 * 256 + 1 adds ten times each byte to the next one. The shift and the mask then
 * keep every other sum. The next two lines do the same with 16 and 32 bits. */
static inline uint64_t number_before(const uint8_t *end, size_t digits) {
    uint64_t word = load_word(end - 8) & LAST_DIGITS[digits];
    word = (word * (10 * 256 + 1) >> 8) & 0x00FF00FF00FF00FFULL;
    word = (word * (100 * 65536 + 1) >> 16) & 0x0000FFFF0000FFFFULL;
    return word * (10000 * (1ULL << 32) + 1) >> 32;
}

/* Bit i is set when p[i] is no digit, for i below 16. Every x86-64 processor has SSE2.
 * It compares only signed bytes, so the digits are first moved to the bottom, -128 to -119. */
#if (defined(__SSE2__) || defined(_M_X64)) && !defined(PLAIN_C)
#include <emmintrin.h>
static inline uint64_t non_digits(const uint8_t *p) {
    __m128i lowered = _mm_add_epi8(_mm_loadu_si128((const __m128i *)p), _mm_set1_epi8(128 - '0'));
    return (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(lowered, _mm_set1_epi8(-128 + 9)));
}
#else
static inline uint64_t non_digits_in_word(uint64_t word) {
    const uint64_t ones = 0x0101010101010101ULL;
    word ^= '0' * ones; /* digits become 0 to 9 */
    /* Adding 118 carries into a byte's top bit from 10 up. A top bit already set counts too. */
    word = (((word & 127 * ones) + (127 - 9) * ones) | word) >> 7 & ones;
    return word * 0x0102040810204080ULL >> 56; /* moves the low bit of byte i to bit 56 + i */
}
static inline uint64_t non_digits(const uint8_t *p) {
    return non_digits_in_word(load_word(p)) | non_digits_in_word(load_word(p + 8)) << 8;
}
#endif

/* number_before, three times at once: a and b go to the halves of both, and c is returned.
 * FOURS joins digits into groups of four, and the last multiplication joins those. */
static inline uint64_t three_numbers(const uint8_t *a, size_t a_digits, const uint8_t *b,
                                     size_t b_digits, const uint8_t *c, size_t c_digits,
                                     uint64_t *both) {
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(PLAIN_C)
#define WORD(address) _mm_loadl_epi64((const __m128i *)(address))
#define DIGITS(end, count) _mm_and_si128(WORD(end - 8), WORD(LAST_DIGITS + count))
#define FOURS(x) \
    _mm_madd_epi16(_mm_srli_epi16(_mm_mullo_epi16(x, _mm_set1_epi16(10 * 256 + 1)), 8), \
                   _mm_set1_epi32(65536 + 100))
    __m128i ab = FOURS(_mm_unpacklo_epi64(DIGITS(a, a_digits), DIGITS(b, b_digits)));
    __m128i all = _mm_packs_epi32(ab, FOURS(DIGITS(c, c_digits)));
    all = _mm_madd_epi16(all, _mm_set1_epi32(65536 + 10000));
    *both = _mm_cvtsi128_si64(all);
    return _mm_cvtsi128_si64(_mm_unpackhi_epi64(all, all));
#else
    *both = number_before(a, a_digits) | number_before(b, b_digits) << 32;
    return number_before(c, c_digits);
#endif
}
