// Decoding with AVX-512 VBMI2: of 64 bytes, each % that has two hex digits after it becomes their value, and the digits
// are compressed away. It compiles only for a CPU that has those instructions.
#include "io.h"
#include <immintrin.h>
#include <stdint.h>

enum { STEP = 64, DIGITS = 2, NOT_HEX = 0x80 };
static unsigned char input[BLOCK + 2 * STEP], output[BLOCK + 2 * STEP], values[128];

// The value of each hex digit. Any other byte gets its top bit set.
static inline __m512i values_at(const unsigned char *in, __m512i low, __m512i high) {
  __m512i bytes = _mm512_loadu_si512(in);
  __m512i beyond_ascii = _mm512_and_si512(bytes, _mm512_set1_epi8((char)NOT_HEX));
  return _mm512_or_si512(beyond_ascii, _mm512_permutex2var_epi8(low, bytes, high));
}

int main(void) {
  memset(values, NOT_HEX, sizeof values);
  for (int digit = 0; digit < 16; digit++) values[(int)"0123456789abcdef"[digit]] = values[(int)"0123456789ABCDEF"[digit]] = digit;
  const __m512i low = _mm512_loadu_si512(values), high = _mm512_loadu_si512(values + 64), percent = _mm512_set1_epi8('%');

  for (size_t held = 0, size = 1; size > 0;) {
    size_t length = held + (size = read_some(input + held, BLOCK - held)), whole = length;
    // An escape that the next read may finish waits for that.
    for (size_t back = 1; size > 0 && back <= DIGITS && back <= length; back++)
      if (input[length - back] == '%') whole = length - back;
    memset(input + length, 0, DIGITS);
    unsigned char *out = output;
    uint64_t carried = 0;
    for (size_t i = 0; i < whole; i += STEP) {
      __m512i bytes = _mm512_loadu_si512(input + i);
      __m512i first = values_at(input + i + 1, low, high), second = values_at(input + i + 2, low, high);
      uint64_t starts = _mm512_cmpeq_epi8_mask(bytes, percent) & ~_mm512_movepi8_mask(_mm512_or_si512(first, second));
      __m512i tens = _mm512_and_si512(_mm512_slli_epi16(first, 4), _mm512_set1_epi8((char)0xf0));
      __m512i decoded = _mm512_mask_mov_epi8(bytes, starts, _mm512_or_si512(tens, second));
      uint64_t wanted = ~(starts << 1 | starts << 2 | carried);
      if (whole - i < STEP) wanted &= ((uint64_t)1 << (whole - i)) - 1;
      carried = starts >> 63 | starts >> 62;
      _mm512_storeu_si512(out, _mm512_maskz_compress_epi8(wanted, decoded));
      out += __builtin_popcountll(wanted);
    }
    write_all(output, out - output);
    memmove(input, input + whole, held = length - whole);
  }
}
