/* Preloaded into pixchar, this counts the calls with which it writes files and talks to workers,
 * and causes a fault at one of them:
 *     FAULT="kill 120" LD_PRELOAD=libinject.so pixchar run ...
 * It appends to ./faults.log: "worker PID", "sent" for each deck, "fault", and "calls N". */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KILLS_IN_A_ROW = 5
};

/* The definition that this file hides. */
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static char fault[32];
static long due;
static int log_file;
static atomic_long calls;
static atomic_int latest_worker, kills_left;

__attribute__((constructor)) static void begin(void)
{
    const char *order = getenv("FAULT");
    const char *space = order ? strchr(order, ' ') : NULL;
    if (space) {
        snprintf(fault, sizeof fault, "%.*s", (int)(space - order), order);
        due = strtol(space, NULL, 10);
    }
    log_file = open("faults.log", O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    unsetenv("LD_PRELOAD");
}

__attribute__((destructor)) static void end(void)
{
    dprintf(log_file, "calls %ld\n", atomic_load(&calls));
}

static bool is(const char *name)
{
    return strcmp(fault, name) == 0;
}

/* Only a child that has not been waited for, so that the number cannot be another process's. */
static void kill_worker(void)
{
    const pid_t worker = atomic_exchange(&latest_worker, 0);
    siginfo_t state;
    if (worker && waitid(P_PID, (id_t)worker, &state, WEXITED | WNOHANG | WNOWAIT) == 0)
        kill(worker, kills_left-- % 2 ? SIGKILL : SIGTERM);
}

/* Returns whether the disk is full. */
static bool count_call(void)
{
    const long call = ++calls;
    if (call == due) {
        dprintf(log_file, "fault\n");
        if (is("kill") || is("interrupt"))
            kill(getpid(), is("kill") ? SIGKILL : SIGINT);
        kills_left = is("worker") ? KILLS_IN_A_ROW : is("massacre") ? 1000 : 0;
        if (kills_left)
            kill_worker();
    }
    if (!is("full") || call < due)
        return false;
    errno = ENOSPC;
    return true;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved names
ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset)
{
    return count_call() ? -1 : NEXT(pwrite64)(file, bytes, size, offset);
}

/* Nothing here cuts the power, so the tests need not wait for the disk. */
int fdatasync(int file)
{
    (void)file;
    return count_call() ? -1 : 0;
}

int rename(const char *from, const char *to)
{
    return count_call() ? -1 : NEXT(rename)(from, to);
}

int unlink(const char *path)
{
    count_call();
    return NEXT(unlink)(path);
}

ssize_t send(int socket, const void *bytes, size_t size, int flags)
{
    count_call();
    dprintf(log_file, "sent\n");
    if (kills_left > 0)
        kill_worker();
    return NEXT(send)(socket, bytes, size, flags);
}

ssize_t recv(int socket, void *bytes, size_t size, int flags)
{
    count_call();
    return NEXT(recv)(socket, bytes, size, flags);
}

int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *files,
                const posix_spawnattr_t *attributes, char *const arguments[],
                char *const environment[])
{
    const int cause = NEXT(posix_spawn)(pid, path, files, attributes, arguments, environment);
    if (!cause) {
        dprintf(log_file, "worker %d\n", (int)*pid);
        latest_worker = *pid;
    }
    /* Every other one dies before it has greeted, and the rest as they get a deck. */
    if (kills_left % 2)
        kill_worker();
    return cause;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
