#include "deck/paths.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* Sorting the names costs about as much as so many searches through them all. */
enum {
    SEARCHES_BEFORE_SORTING = 20
};

static const char wildcards[] = "*?[]\\";

typedef struct {
    const char *name;
    size_t instance;
} entry;

typedef PXC_LIST(entry) entries;

struct pxc_paths {
    pxc_arena *arena;
    pxc_instances instances;
    size_t searches;
    entries forwards, backwards; /* every name of every instance, sorted from either end */
};

pxc_paths *pxc_paths_new(pxc_arena *arena, pxc_instances instances)
{
    pxc_paths *paths = PXC_NEW(arena, pxc_paths, 1);
    *paths = (pxc_paths){.arena = arena, .instances = instances};
    return paths;
}

/* Leaves "m.x1.m2" for x1.m2 in out; the path itself starts at its third byte. */
static void spell_flat(const pxc_instance *instance, bool with_number, GString *out)
{
    g_string_append_c(g_string_append_c(g_string_truncate(out, 0), instance->card->name[0]), '.');
    g_string_append(out, instance->path);
    const char *number = with_number ? NULL : strrchr(out->str, '#');
    if (number && !strchr(number, '.'))
        g_string_truncate(out, (gsize)(number - out->str));
}

static void enter_name(pxc_paths *self, const char *name, size_t instance)
{
    PXC_PUSH(self->arena, self->forwards, (entry){pxc_arena_strdup(self->arena, name), instance});
    PXC_PUSH(self->arena, self->backwards,
             (entry){g_strreverse(pxc_arena_strdup(self->arena, name)), instance});
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const entry *)a)->name, ((const entry *)b)->name);
}

static int by_instance(const void *a, const void *b)
{
    const entry *one = a;
    const entry *other = b;
    return (one->instance > other->instance) - (one->instance < other->instance);
}

static void sort_names(pxc_paths *self)
{
    g_autoptr(GString) flat = g_string_new(NULL);
    for (size_t i = 0; i < self->instances.count; i++) {
        const pxc_instance *instance = self->instances.at[i];
        for (int numbered = 0; numbered <= (strchr(instance->path, '#') != NULL); numbered++) {
            spell_flat(instance, numbered, flat);
            enter_name(self, flat->str + 2, i);
            if (instance->parent)
                enter_name(self, flat->str, i);
        }
    }
    qsort(self->forwards.at, self->forwards.count, sizeof(entry), by_name);
    qsort(self->backwards.at, self->backwards.count, sizeof(entry), by_name);
}

/* How many of the sorted names come before those that start so; with or_alike, and those too. */
static size_t count_before(entries sorted, const char *start, size_t length, bool or_alike)
{
    size_t low = 0;
    for (size_t high = sorted.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const int order = strncmp(sorted.at[middle].name, start, length);
        if (order < 0 || (or_alike && order == 0))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The names that start as the pattern does before its first wildcard. */
static entries starting_like(entries sorted, const char *pattern)
{
    const size_t length = strcspn(pattern, wildcards);
    const size_t first = count_before(sorted, pattern, length, false);
    return (entries){sorted.at + first, count_before(sorted, pattern, length, true) - first};
}

/* All the instances that the pattern could match, and as few others as its two ends allow. */
static pxc_instances find_candidates(pxc_paths *self, pxc_arena *arena, const char *pattern)
{
    if (self->searches++ < SEARCHES_BEFORE_SORTING || !self->instances.count)
        return self->instances;
    if (!self->forwards.count)
        sort_names(self);
    const entries by_start = starting_like(self->forwards, pattern);
    const entries by_end =
        starting_like(self->backwards, g_strreverse(pxc_arena_strdup(arena, pattern)));
    const entries fewer = by_start.count < by_end.count ? by_start : by_end;
    if (fewer.count > self->instances.count / 4)
        return self->instances;
    entry *ordered =
        memcpy(PXC_NEW(arena, entry, fewer.count), fewer.at, fewer.count * sizeof(entry));
    qsort(ordered, fewer.count, sizeof(entry), by_instance);
    pxc_instances candidates = {0};
    for (size_t i = 0; i < fewer.count; i++)
        if (!i || ordered[i].instance != ordered[i - 1].instance)
            PXC_PUSH(arena, candidates, self->instances.at[ordered[i].instance]);
    return candidates;
}

pxc_instances pxc_paths_match(pxc_paths *paths, pxc_arena *arena, const char *pattern)
{
    const bool with_number = strchr(pattern, '#');
    const pxc_instances candidates = find_candidates(paths, arena, pattern);
    g_autoptr(GString) flat = g_string_new(NULL);
    pxc_instances matches = {0};
    PXC_EACH (instance, candidates) {
        spell_flat(*instance, with_number, flat);
        if (fnmatch(pattern, flat->str + 2, 0) == 0 ||
            ((*instance)->parent && fnmatch(pattern, flat->str, 0) == 0))
            PXC_PUSH(arena, matches, *instance);
    }
    return matches;
}
