// RFC 3986 encoding with no branch on the data: store four bytes from a table, advance by one or three.
#include "io.h"
#include <ctype.h>
#include <stdint.h>

static unsigned char input[BLOCK], output[3 * BLOCK + 4];
static uint32_t text[256];
static uint8_t length[256];

int main(void) {
  for (int byte = 0; byte < 256; byte++) {
    char spelled[4] = {(char)byte};
    int kept = isalnum(byte) || (byte && strchr("-._~\r\n", byte));
    if (!kept) snprintf(spelled, sizeof spelled, "%%%02X", byte);
    memcpy(&text[byte], spelled, 4);
    length[byte] = kept ? 1 : 3;
  }
  for (size_t size; (size = read_some(input, BLOCK)) > 0;) {
    unsigned char *out = output;
#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
      unsigned byte = input[i];
      memcpy(out, &text[byte], 4);
      out += length[byte];
    }
    write_all(output, out - output);
  }
}
