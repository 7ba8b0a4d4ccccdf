#include "base/installed.h"

#include "config.h"

#include <dlfcn.h>
#include <glib.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* That of the program or library that holds this code. */
static char *own_folder(void)
{
    static const char anchor = 0;
    Dl_info module = {0};
    const bool in_library = dladdr(&anchor, &module) && strstr(module.dli_fname, "libpixchar");
    g_autofree char *self = realpath(in_library ? module.dli_fname : "/proc/self/exe", NULL);
    return g_path_get_dirname(self ? self : "/");
}

char *pxc_installed_path(const char *folder, const char *name)
{
    g_autofree char *own = own_folder();
    /* A library may lie two deep, as in lib/x86_64-linux-gnu. */
    const char *const places[][2] = {{".", ""}, {"..", folder}, {"..", ""}, {"../..", folder}};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = g_build_filename(own, places[i][0], places[i][1], name, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&path);
    }
    return g_build_filename(PXC_PREFIX, folder, name, NULL);
}
