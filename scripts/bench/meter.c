/* meter FILE COMMAND...: runs the command, and writes its seconds, processor seconds and peak kilobytes to the file. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int argc, char **argv) {
  struct timeval start, end;
  struct rusage usage;
  int status;
  if (argc < 3) return 2;

  gettimeofday(&start, NULL);
  pid_t child = fork();
  if (child == 0) {
    execvp(argv[2], argv + 2);
    perror(argv[2]);
    _exit(127);
  }
  if (child < 0 || wait4(child, &status, 0, &usage) < 0) return 2;
  gettimeofday(&end, NULL);

  FILE *readings = fopen(argv[1], "w");
  if (!readings) return 2;
  fprintf(readings, "%f %f %ld", seconds(end) - seconds(start), seconds(usage.ru_utime) + seconds(usage.ru_stime),
          usage.ru_maxrss);
  fclose(readings);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
