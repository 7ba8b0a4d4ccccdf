#include "engine/plan/cgroup.h"

#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

typedef struct {
    double ram, swap, both;
} limits;

/* None if the file cannot be read. */
static GStrv read_lines(const char *folder, const char *name)
{
    g_autofree char *path = g_strconcat(folder, "/", name, NULL);
    g_autofree char *text = NULL;
    return g_strsplit(g_file_get_contents(path, &text, NULL, NULL) ? text : "", "\n", -1);
}

/* Lowers the limit to the number that follows key at the start of a line. "max" is no number. */
static void lower(double *limit, const char *folder, const char *name, const char *key)
{
    g_auto(GStrv) lines = read_lines(folder, name);
    for (char **line = lines; *line; line++)
        if (g_str_has_prefix(*line, key) && g_ascii_isdigit((*line)[strlen(key)]))
            *limit = fmin(*limit, g_ascii_strtod(*line + strlen(key), NULL));
}

static void read_limits(const char *folder, bool is_v2, limits *found)
{
    if (is_v2) {
        lower(&found->ram, folder, "memory.max", "");
        lower(&found->swap, folder, "memory.swap.max", "");
        return;
    }
    lower(&found->ram, folder, "memory.limit_in_bytes", "");
    lower(&found->both, folder, "memory.memsw.limit_in_bytes", "");
    /* These tell of the ancestors that a container's mount hides. */
    lower(&found->ram, folder, "memory.stat", "hierarchical_memory_limit ");
    lower(&found->both, folder, "memory.stat", "hierarchical_memsw_limit ");
}

static bool lists_memory(const char *controllers)
{
    g_auto(GStrv) names = g_strsplit(controllers, ",", -1);
    return g_strv_contains((const char *const *)names, "memory");
}

/* From lines of ID:CONTROLLERS:PATH, where v2 names no controller. NULL if there is none. */
static char *find_own_group(const char *root, bool is_v2)
{
    g_auto(GStrv) lines = read_lines(root, "proc/self/cgroup");
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) fields = g_strsplit(*line, ":", 3);
        if (g_strv_length(fields) == 3 && (is_v2 ? !*fields[1] : lists_memory(fields[1])))
            return g_strdup(fields[2]);
    }
    return NULL;
}

/* A mount shows the groups from `top` down. Reads ours, and each above it that the mount has. */
static void read_ancestors(const char *root, const char *top, const char *point, bool is_v2,
                           limits *found)
{
    g_autofree char *group = find_own_group(root, is_v2);
    const size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (!group || strncmp(group, top, hidden) != 0 || (group[hidden] && group[hidden] != '/') ||
        g_str_has_prefix(group + hidden, "/.."))
        return;
    for (char *below = group + hidden, *end = strchr(below, '\0'); end; end = strrchr(below, '/')) {
        *end = '\0';
        g_autofree char *folder = g_strconcat(root, point, below, NULL);
        read_limits(folder, is_v2, found);
    }
}

/* A line is: ID PARENT DEVICE TOP POINT OPTIONS... - TYPE SOURCE OPTIONS, with blanks as \040. */
static void read_mount(const char *root, const char *line, limits *found)
{
    const char *dash = strstr(line, " - ");
    g_auto(GStrv) where = g_strsplit(line, " ", 6);
    g_auto(GStrv) what = g_strsplit(dash ? dash + strlen(" - ") : "", " ", 3);
    if (g_strv_length(where) < 6 || g_strv_length(what) < 3)
        return;
    const bool is_v2 = strcmp(what[0], "cgroup2") == 0;
    if (!is_v2 && !(strcmp(what[0], "cgroup") == 0 && lists_memory(what[2])))
        return;
    g_autofree char *top = g_strcompress(where[3]);
    g_autofree char *point = g_strcompress(where[4]);
    read_ancestors(root, top, point, is_v2, found);
}

double pxc_cgroup_memory(const char *root, double machine_swap)
{
    limits found = {INFINITY, machine_swap, INFINITY};
    g_auto(GStrv) mounts = read_lines(root, "proc/self/mountinfo");
    for (char **line = mounts; *line; line++)
        read_mount(root, *line, &found);
    return fmin(found.ram + found.swap, found.both);
}
