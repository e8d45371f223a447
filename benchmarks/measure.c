/* Usage: measure COMMAND...   Prints wall seconds, CPU seconds and peak KiB on standard error.
 * It is in C because a child's peak memory starts from its parent's, which must be small. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv) {
    struct timespec start, stop;
    struct rusage used;
    int status;
    clock_gettime(CLOCK_MONOTONIC, &start);
    if (argc < 2) return 2;
    if (fork() == 0) return execvp(argv[1], argv + 1);
    if (wait4(-1, &status, 0, &used) < 0) return 2;
    clock_gettime(CLOCK_MONOTONIC, &stop);
    fprintf(stderr, "%f %f %ld\n", stop.tv_sec - start.tv_sec + (stop.tv_nsec - start.tv_nsec) / 1e9,
            used.ru_utime.tv_sec + used.ru_stime.tv_sec +
                (used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e6,
            used.ru_maxrss);
    return status != 0;
}
