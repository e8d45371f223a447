/* What Cython cannot say: a few intrinsics, each with a plain C fallback.
 * Define PLAIN_C to compile the fallbacks on any machine. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(PLAIN_C)
#define prefetch(address) __builtin_prefetch(address)
#define trailing_zeros(word) __builtin_ctzll(word)
#define bit_length(word) (64 - __builtin_clzll(word))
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

static inline uint64_t one_number(uint64_t digits) {
    digits = ((digits & 0x0F0F0F0F0F0F0F0FULL) * (10 * 256 + 1) >> 8) & 0x00FF00FF00FF00FFULL;
    digits = (digits * (100 * 65536 + 1) >> 16) & 0x0000FFFF0000FFFFULL;
    return digits * (10000 * (1ULL << 32) + 1) >> 32;
}

/* Bit i is set when p[i] is no digit, for i below 16. Every x86-64 processor has SSE2. */
#if (defined(__SSE2__) || defined(_M_X64)) && !defined(PLAIN_C)
#include <emmintrin.h>
static inline uint64_t non_digits(const uint8_t *p) {
    __m128i lowered = _mm_add_epi8(_mm_loadu_si128((const __m128i *)p), _mm_set1_epi8(128 - '0'));
    return (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(lowered, _mm_set1_epi8(-128 + 9)));
}
#else
static inline uint64_t non_digits_in_word(uint64_t word) {
    const uint64_t ones = 0x0101010101010101ULL;
    word ^= '0' * ones;
    word = (((word & 127 * ones) + (127 - 9) * ones) | word) >> 7 & ones;
    return word * 0x0102040810204080ULL >> 56;
}
static inline uint64_t non_digits(const uint8_t *p) {
    return non_digits_in_word(load_word(p)) | non_digits_in_word(load_word(p + 8)) << 8;
}
#endif

/* Two words of eight digits, the first digit lowest, as two numbers: the halves of the result. */
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(PLAIN_C)
static inline uint64_t two_numbers(uint64_t first, uint64_t second) {
    __m128i x = _mm_and_si128(_mm_set_epi64x(second, first), _mm_set1_epi8(15));
    x = _mm_srli_epi16(_mm_mullo_epi16(x, _mm_set1_epi16(10 * 256 + 1)), 8);
    x = _mm_madd_epi16(x, _mm_set1_epi32(65536 + 100));
    return _mm_cvtsi128_si64(_mm_madd_epi16(_mm_packs_epi32(x, x), _mm_set1_epi32(65536 + 10000)));
}
#else
#define two_numbers(first, second) (one_number(first) | one_number(second) << 32)
#endif

/* Ask for huge pages: on a large case, page faults otherwise cost as much as the sort. */
#if defined(__linux__) && !defined(PLAIN_C)
#include <sys/mman.h>
#include <unistd.h>
static inline void advise_huge_pages(void *start, size_t size) {
    size_t offset = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
    madvise((void *)((uintptr_t)start - offset), size + offset, MADV_HUGEPAGE);
}
#else
#define advise_huge_pages(start, size) ((void)0)
#endif
