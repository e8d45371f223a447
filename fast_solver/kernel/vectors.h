/* Vectors of 64-bit words, for block.h: four words with AVX2, and two with NEON.
 *
 * Each operation works on every word by itself. Whether an x86-64 processor has AVX2 is asked at
 * run time, so one build serves them all. Every 64-bit ARM processor has NEON.
 */
#include <stdint.h>
#include <string.h>

static inline uint64_t word_at(const void *address) {
    uint64_t word;
    memcpy(&word, address, 8);
    return word;
}

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(PLAIN_C)
#include <immintrin.h>
#define VECTORS "AVX2"
#define LANES 4
typedef __m256i Words;

#ifdef _MSC_VER
#include <intrin.h>
#define VECTOR_CODE static inline
#define ask_processor(leaf, answer) __cpuidex((int *)answer, leaf, 0)
#define saved_registers() _xgetbv(0)
#else /* not __builtin_cpu_supports, which Apple's linker may lack */
#include <cpuid.h>
#define VECTOR_CODE __attribute__((target("avx2"))) static inline
#define ask_processor(leaf, answer) \
    __cpuid_count(leaf, 0, answer[0], answer[1], answer[2], answer[3])
static inline uint32_t saved_registers(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

/* The processor must have AVX2, and the system must save its registers between threads. */
static int has_vectors(void) {
    unsigned answer[4];
    ask_processor(0, answer);
    if (answer[0] < 7) return 0;
    ask_processor(1, answer);
    if (!(answer[2] >> 27 & 1) || (saved_registers() & 6) != 6) return 0;
    ask_processor(7, answer);
    return answer[1] >> 5 & 1;
}

#define EACH(word) _mm256_set1_epi64x((long long)(word))
#define AND _mm256_and_si256
#define OR _mm256_or_si256
#define XOR _mm256_xor_si256
#define SUBTRACT _mm256_sub_epi64
#define EQUAL _mm256_cmpeq_epi64
#define UP _mm256_slli_epi64
#define DOWN _mm256_srli_epi64
#define UP_BY _mm256_sllv_epi64
#define EXCESS _mm256_subs_epu8 /* by how much each byte is above its limit, or 0 */
#define ANY(x) (!_mm256_testz_si256(x, x))
#define STORE(address, x) _mm256_storeu_si256((__m256i *)(address), x)
/* AT(k) is the address of word k. */
#define GATHER(AT) \
    _mm256_blend_epi32(_mm256_blend_epi32(EACH(word_at(AT(0))), EACH(word_at(AT(1))), 0x0C), \
                       _mm256_blend_epi32(EACH(word_at(AT(2))), EACH(word_at(AT(3))), 0xC0), 0xF0)

/* Join neighbours three times: 1 2 3 4 5 6 7 8, then 12 34 56 78, 1234 5678 and 12345678. */
VECTOR_CODE Words joined(Words digits) {
    Words twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    Words fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100));
    return _mm256_add_epi64(_mm256_mul_epu32(fours, EACH(10000)), DOWN(fours, 32));
}

/* Bit i is set when p[i], as a signed byte, is a space or less, for i below 32. */
VECTOR_CODE uint32_t blanks_in(const uint8_t *p) {
    Words text = _mm256_loadu_si256((const __m256i *)p);
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi8(_mm256_set1_epi8(' ' + 1), text));
}

#elif defined(__aarch64__) && defined(__AARCH64EL__) && !defined(PLAIN_C)
#include <arm_neon.h>
#define VECTORS "NEON"
#define LANES 2
typedef uint64x2_t Words;
#define VECTOR_CODE static inline
#define has_vectors() 1

#define EACH vdupq_n_u64
#define AND vandq_u64
#define OR vorrq_u64
#define XOR veorq_u64
#define SUBTRACT vsubq_u64
#define EQUAL vceqq_u64
#define UP vshlq_n_u64
#define DOWN vshrq_n_u64
#define UP_BY(x, bits) vshlq_u64(x, vreinterpretq_s64_u64(bits))
#define EXCESS(x, limits) \
    vreinterpretq_u64_u8(vqsubq_u8(vreinterpretq_u8_u64(x), vreinterpretq_u8_u64(limits)))
#define ANY(x) (vmaxvq_u32(vreinterpretq_u32_u64(x)) != 0)
#define STORE(address, x) vst1q_u8((uint8_t *)(address), vreinterpretq_u8_u64(x))
#define GATHER(AT) vcombine_u64(vcreate_u64(word_at(AT(0))), vcreate_u64(word_at(AT(1))))

/* Each step multiplies every other number, and then adds neighbours into twice the bits. */
VECTOR_CODE Words joined(Words digits) {
    uint8x16_t tens = vreinterpretq_u8_u16(vdupq_n_u16(1 << 8 | 10));
    uint16x8_t twos = vpaddlq_u8(vmulq_u8(vreinterpretq_u8_u64(digits), tens));
    uint16x8_t hundreds = vreinterpretq_u16_u32(vdupq_n_u32(1 << 16 | 100));
    uint32x4_t fours = vpaddlq_u16(vmulq_u16(twos, hundreds));
    return vpaddlq_u32(vmulq_u32(fours, vreinterpretq_u32_u64(EACH(1ULL << 32 | 10000))));
}

/* Each blank keeps its own bit of a byte, and three rounds of sums put eight of those together. */
VECTOR_CODE uint32_t blanks_in(const uint8_t *p) {
    uint8x16_t bits = vreinterpretq_u8_u64(EACH(0x8040201008040201)), space = vdupq_n_u8(' ');
    uint8x16_t sums = vpaddq_u8(vandq_u8(vcleq_u8(vld1q_u8(p), space), bits),
                                vandq_u8(vcleq_u8(vld1q_u8(p + 16), space), bits));
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
}

#else
#define VECTORS ""
#define has_vectors() 0
#endif
