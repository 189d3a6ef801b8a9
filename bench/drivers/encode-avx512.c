// RFC 3986 encoding with AVX-512 VBMI2: 21 bytes are each spelled as %XX, and the spellings of kept bytes are
// compressed away. It compiles only for a CPU that has those instructions.
#include "io.h"
#include "spelling.h"
#include <immintrin.h>

enum { STEP = 21 };
// The first, second and third lane of each byte's three.
static const uint64_t FIRST = 0x1249249249249249, SECOND = FIRST << 1, THIRD = FIRST << 2;
static unsigned char input[BLOCK + 64], output[3 * BLOCK + 64];

int main(void) {
  unsigned char thirds[64], kept[128];
  for (int lane = 0; lane < 64; lane++) thirds[lane] = lane / 3;
  for (int byte = 0; byte < 128; byte++) kept[byte] = is_kept(byte) ? 0x80 : 0;
  const __m512i spread = _mm512_loadu_si512(thirds), low = _mm512_loadu_si512(kept), high = _mm512_loadu_si512(kept + 64);
  const __m512i hex = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)"0123456789ABCDEF"));
  const __m512i percent = _mm512_set1_epi8('%');

  for (size_t size; (size = read_some(input, BLOCK)) > 0;) {
    unsigned char *out = output;
    for (size_t i = 0; i < size; i += STEP) {
      __m512i bytes = _mm512_permutexvar_epi8(spread, _mm512_loadu_si512(input + i));
      uint64_t keeps = _mm512_movepi8_mask(_mm512_andnot_si512(bytes, _mm512_permutex2var_epi8(low, bytes, high)));
      __m512i nibbles = _mm512_mask_mov_epi8(bytes, SECOND, _mm512_srli_epi16(bytes, 4));
      __m512i spelled = _mm512_mask_permutexvar_epi8(percent, SECOND | THIRD, nibbles, hex);
      uint64_t wanted = _bzhi_u64(~keeps | FIRST, 3 * (size - i < STEP ? size - i : STEP));
      _mm512_storeu_si512(out, _mm512_maskz_compress_epi8(wanted, _mm512_mask_mov_epi8(spelled, keeps, bytes)));
      out += __builtin_popcountll(wanted);
    }
    write_all(output, out - output);
  }
}
