// libcurl has no way to keep line ends, so it is called for each line.
#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
  int decoding = argc > 1 && strcmp(argv[1], "decode") == 0;
  static char in[1 << 17], out[1 << 17];
  setvbuf(stdin, in, _IOFBF, sizeof in);
  setvbuf(stdout, out, _IOFBF, sizeof out);
  CURL *curl = curl_easy_init();
  char *line = NULL;
  size_t room = 0;
  for (ssize_t size; (size = getline(&line, &room, stdin)) > 0;) {
    line[--size] = '\0';
    int length = 0;
    char *coded = decoding ? curl_easy_unescape(curl, line, size, &length) : curl_easy_escape(curl, line, size);
    if (!coded) return 1;
    fwrite_unlocked(coded, 1, decoding ? (size_t)length : strlen(coded), stdout);
    putchar_unlocked('\n');
    curl_free(coded);
  }
}
