// The loop of encode.c on two bytes at a time. Its table is 512 KiB, of which real text uses little.
#include "io.h"
#include "spelling.h"

static unsigned char input[BLOCK], output[3 * BLOCK + 8];
static uint64_t entries[1 << 16];

int main(void) {
  uint32_t single[256];
  for (int byte = 0; byte < 256; byte++) single[byte] = entry_of(byte);
  for (int pair = 0; pair < 1 << 16; pair++) {
    uint64_t first = single[pair & 0xff], second = single[pair >> 8];
    entries[pair] = (first & 0xffffff) | (second & 0xffffff) << 8 * (first >> 24) | ((first >> 24) + (second >> 24)) << 56;
  }
  for (size_t size; (size = read_some(input, BLOCK)) > 0;) {
    unsigned char *out = output;
#pragma GCC unroll 8
    for (size_t i = 0; i < size / 2; i++) {
      uint16_t pair;
      memcpy(&pair, input + 2 * i, 2);
      uint64_t entry = entries[pair];
      memcpy(out, &entry, 8);
      out += entry >> 56;
    }
    if (size % 2) {
      memcpy(out, &single[input[size - 1]], 4);
      out += single[input[size - 1]] >> 24;
    }
    write_all(output, out - output);
  }
}
