// Runs a shell command, and writes its CPU seconds and peak bytes to descriptor 3.
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  if (fork() == 0) return execl("/bin/sh", "sh", "-c", argv[1], (char *)NULL);
  int status;
  struct rusage used;
  if (wait4(-1, &status, 0, &used) < 0) return 1;
#ifndef __APPLE__
  used.ru_maxrss *= 1024;
#endif
  double seconds = used.ru_utime.tv_sec + used.ru_stime.tv_sec + (used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e6;
  dprintf(3, "%f %ld", seconds, used.ru_maxrss);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
