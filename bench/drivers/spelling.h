// What RFC 3986 encoding makes of a byte, with line ends passing through.
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static inline int is_kept(int byte) { return isalnum(byte) || (byte && strchr("-._~\r\n", byte)); }

// One byte or three, and in the top byte their count.
static inline uint32_t entry_of(int byte) {
  char spelled[4] = {(char)byte};
  if (!is_kept(byte)) snprintf(spelled, sizeof spelled, "%%%02X", byte);
  spelled[3] = is_kept(byte) ? 1 : 3;
  uint32_t entry;
  memcpy(&entry, spelled, 4);
  return entry;
}
