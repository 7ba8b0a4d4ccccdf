#include "cli/memory.h"

#include <errno.h>
#include <glib.h>
#include <pixchar/pixchar.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* Nothing needs cleaning up: a run is made to survive a kill at any moment. */
static void give_up(void)
{
    static const char message[] =
        "pixchar: out of memory; allow more, or use fewer samples, corners, columns or jobs. A "
        "run keeps its finished samples for --resume\n";
    G_GNUC_UNUSED const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    _exit(PXC_FAILED);
}

static void on_glib_error(const char *domain, GLogLevelFlags level, const char *message, void *user)
{
    if (strstr(message, "failed to allocate"))
        give_up();
    g_log_default_handler(domain, level, message, user);
}

/* For muparser, and for GLib when it cannot even spell its complaint. */
static void on_abort(int signal_number)
{
    if (errno == ENOMEM)
        give_up();
    raise(signal_number);
}

void pxc_memory_guard(void)
{
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION,
                      on_glib_error, NULL);
    const struct sigaction action = {.sa_handler = on_abort, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGABRT, &action, NULL);
    sigaction(SIGTRAP, &action, NULL);
}
