// Decoding that copies 16 bytes at a time up to the next %, and takes runs of escapes through a table.
#include "io.h"
#include <stdint.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { SLACK = 32, NOT_HEX = 0x100 };
static unsigned char input[BLOCK + SLACK], output[BLOCK + SLACK];
static uint16_t value[256];

// Copies the bytes before the next %, and returns their count. There is a % at the end of the input.
static inline size_t copy_plain(unsigned char *out, const unsigned char *in) {
#ifdef __SSE2__
  for (size_t done = 0;; done += 16) {
    __m128i bytes = _mm_loadu_si128((const __m128i *)(in + done));
    _mm_storeu_si128((__m128i *)(out + done), bytes);
    int found = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('%')));
    if (found) return done + __builtin_ctz(found);
  }
#else
  size_t count = (const unsigned char *)memchr(in, '%', BLOCK + SLACK) - in;
  memcpy(out, in, count);
  return count;
#endif
}

int main(void) {
  for (int byte = 0; byte < 256; byte++) value[byte] = NOT_HEX;
  for (int digit = 0; digit < 16; digit++) value[(int)"0123456789abcdef"[digit]] = value[(int)"0123456789ABCDEF"[digit]] = digit;
  size_t held = 0;
  for (size_t size; (size = read_some(input + held, BLOCK - held)) > 0;) {
    unsigned char *in = input, *end = input + held + size, *out = output;
    *end = '%';
    for (;;) {
      size_t plain = copy_plain(out, in);
      in += plain;
      out += plain;
      if (end - in < 3) break;
      do {
        unsigned byte = value[in[1]] << 4 | value[in[2]];
        if (byte >= NOT_HEX) {
          *out++ = *in++;
          break;
        }
        *out++ = byte;
        in += 3;
      } while (*in == '%' && end - in >= 3);
    }
    write_all(output, out - output);
    memmove(input, in, held = end - in);
  }
  write_all(input, held);
}
