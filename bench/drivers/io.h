// Unbuffered standard input and output, in blocks that stay in the cache.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 128 * 1024 };

static inline size_t read_some(void *target, size_t room) {
  ssize_t size = read(0, target, room);
  if (size < 0) exit(1);
  return size;
}

static inline void write_all(const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t written = write(1, (const char *)bytes + done, size - done);
    if (written < 0) exit(1);
    done += written;
  }
}
