/*
 * A library that CommitKillTests loads into the program with LD_PRELOAD. SQLite ends each commit by syncing its
 * write-ahead log. After each such sync this takes one byte off the file that COMMIT_COUNTDOWN names, and when it has
 * taken the last, it kills the process. The commit is then on the disk, and the program has not been told.
 */
#define _GNU_SOURCE
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_write_ahead_log(int file)
{
    char link[64];
    char path[4096];
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    ssize_t length = readlink(link, path, sizeof path);
    return length > 4 && memcmp(path + length - 4, "-wal", 4) == 0;
}

static int sync_and_count(long call, int file)
{
    int result = (int)syscall(call, file);
    const char *countdown = getenv("COMMIT_COUNTDOWN");
    struct stat status;
    if (result != 0 || countdown == NULL || !is_write_ahead_log(file) || stat(countdown, &status) != 0)
        return result;

    if (status.st_size > 0 && truncate(countdown, status.st_size - 1) == 0 && status.st_size == 1)
        kill(getpid(), SIGKILL);
    return result;
}

int fsync(int file)
{
    return sync_and_count(SYS_fsync, file);
}

int fdatasync(int file)
{
    return sync_and_count(SYS_fdatasync, file);
}
