// RFC 3986 encoding with no branch on the data, and one load a byte: its entry has the bytes to store, and in its
// top byte how far to advance.
#include "io.h"
#include "spelling.h"

static unsigned char input[BLOCK], output[3 * BLOCK + 4];
static uint32_t entries[256];

int main(void) {
  for (int byte = 0; byte < 256; byte++) entries[byte] = entry_of(byte);
  for (size_t size; (size = read_some(input, BLOCK)) > 0;) {
    unsigned char *out = output;
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
      uint32_t entry = entries[input[i]];
      memcpy(out, &entry, 4);
      out += entry >> 24;
    }
    write_all(output, out - output);
  }
}
