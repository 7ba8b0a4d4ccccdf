#include "base/sources.h"

#include "base/limits.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

pxc_sources *pxc_sources_new(pxc_arena *arena)
{
    pxc_sources *sources = PXC_NEW(arena, pxc_sources, 1);
    sources->arena = arena;
    sources->by_name = pxc_arena_map(arena);
    sources->parsed = pxc_arena_map(arena);
    return sources;
}

/* Takes out "." and "folder/..". Only for names: through a link the result may be another file. */
static const char *tidy(pxc_arena *arena, const char *path)
{
    g_auto(GStrv) parts = g_strsplit(path, "/", -1);
    g_autoptr(GPtrArray) kept = g_ptr_array_new();
    for (char **part = parts; *part; part++) {
        const bool can_climb = kept->len && strcmp(kept->pdata[kept->len - 1], "..") != 0;
        if (strcmp(*part, "..") == 0 && can_climb)
            g_ptr_array_remove_index(kept, kept->len - 1);
        else if (**part && strcmp(*part, ".") != 0)
            g_ptr_array_add(kept, *part);
    }
    g_ptr_array_add(kept, NULL);
    g_autofree char *joined = g_strjoinv("/", (char **)kept->pdata);
    return pxc_arena_printf(arena, "%s%s", *path == '/' ? "/" : "", joined);
}

/* How much of the path's start is "~", "$NAME" or "${NAME}", as a folder of its own. */
static size_t variable_length(const char *path)
{
    const size_t length = strcspn(path, "/");
    return path[length] && (*path == '$' || (*path == '~' && length == 1)) ? length : 0;
}

/* The path as it is if its variable is not set, which the message will then show. */
static const char *expand(pxc_arena *arena, const char *path)
{
    const size_t length = variable_length(path);
    if (!length)
        return path;
    const bool braced = length > 2 && path[1] == '{';
    g_autofree char *name = g_strndup(path + 1 + braced, length - (braced ? 3 : 1));
    const char *value = g_getenv(*path == '~' ? "HOME" : name);
    return value ? pxc_arena_printf(arena, "%s%s", value, path + length) : path;
}

static const char *beside(pxc_arena *arena, const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (*path == '/' || variable_length(path) || !slash)
        return pxc_arena_strdup(arena, path);
    return pxc_arena_printf(arena, "%.*s/%s", (int)(slash - file), file, path);
}

/* Returns NULL when it has filled in the bytes, or else the cause. */
static const char *read_regular(pxc_arena *arena, int file, pxc_source *source)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return g_strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
    if (status.st_size > PXC_MAX_FILE_BYTES)
        return pxc_arena_printf(arena, "it is over the limit of %d MiB", PXC_MAX_FILE_BYTES >> 20);
    char *bytes = PXC_NEW(arena, char, (size_t)status.st_size + 1);
    ssize_t got = 0;
    while ((got = read(file, bytes + source->size, (size_t)status.st_size - source->size)) > 0)
        source->size += (size_t)got;
    source->bytes = bytes;
    return got < 0 ? g_strerror(errno) : NULL;
}

/* The one entry of a folder that has this name in other letters, or else the name itself. */
static char *entry_like(const char *folder, const char *name)
{
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    g_autofree char *found = NULL;
    size_t count = 0;
    for (const char *entry; entries && (entry = g_dir_read_name(entries));)
        if (g_ascii_strcasecmp(entry, name) == 0 && count++ == 0)
            found = g_strdup(entry);
    return g_strdup(count == 1 ? found : name);
}

static const char *in_its_own_letters(pxc_arena *arena, const char *path)
{
    g_auto(GStrv) parts = g_strsplit(path, "/", -1);
    g_autoptr(GString) found = g_string_new(NULL);
    for (char **part = parts; *part; part++) {
        g_autofree char *entry = entry_like(found->len ? found->str : ".", *part);
        g_string_append_printf(found, "%s%s", entry, part[1] ? "/" : "");
    }
    return pxc_arena_strdup(arena, found->str);
}

static const char *read_disk(pxc_arena *arena, pxc_source *source, bool is_named_in_a_file)
{
    if (is_named_in_a_file && access(source->path, F_OK) != 0 && errno == ENOENT)
        source->path = in_its_own_letters(arena, source->path);
    /* Without O_NONBLOCK, opening a named pipe would wait for ever. */
    const int file = open(source->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return g_strerror(errno);
    const char *cause = read_regular(arena, file, source);
    close(file);
    return cause;
}

static void add(pxc_sources *sources, pxc_source *source)
{
    PXC_PUSH(sources->arena, sources->files, source);
    g_hash_table_insert(sources->by_name, (char *)source->name, source);
}

static pxc_source *find_or_read(pxc_sources *sources, pxc_place from, const char *path,
                                pxc_error *error)
{
    pxc_arena *arena = sources->arena;
    if (from.source)
        path = g_strdelimit(pxc_arena_strdup(arena, path), "\\", '/');
    pxc_source wanted = {.path = from.source ? beside(arena, from.source->path, expand(arena, path))
                                             : pxc_arena_strdup(arena, path)};
    wanted.shown = tidy(arena, wanted.path);
    if (from.source)
        wanted.name = tidy(arena, beside(arena, from.source->name, path));
    else if (sources->files.count && !sources->stored)
        wanted.name = wanted.shown;
    else
        wanted.name = sources->stored ? wanted.shown
                                      : pxc_arena_adopt(arena, g_path_get_basename(path), g_free);
    pxc_source *source = g_hash_table_lookup(sources->by_name, wanted.name);
    if (source)
        return source;
    const char *cause =
        sources->stored ? "the run does not hold it" : read_disk(arena, &wanted, from.source);
    if (cause) {
        pxc_fail_at(error, from, "cannot read %s: %s", wanted.shown, cause);
        return NULL;
    }
    source = PXC_NEW(arena, pxc_source, 1);
    *source = wanted;
    add(sources, source);
    return source;
}

const pxc_source *pxc_sources_read_bytes(pxc_sources *sources, pxc_place from, const char *path,
                                         pxc_error *error)
{
    return find_or_read(sources, from, path, error);
}

const pxc_source *pxc_sources_read(pxc_sources *sources, pxc_place from, const char *path,
                                   pxc_error *error)
{
    pxc_source *source = find_or_read(sources, from, path, error);
    if (source && !source->text)
        source->text =
            pxc_text_decode(sources->arena, source->bytes, source->size, &source->encoding);
    if (source && !source->text) {
        pxc_fail_at(error, from, "%s is not a text file; save it as UTF-8 text", source->shown);
        return NULL;
    }
    return source;
}

void pxc_sources_add_stored(pxc_sources *sources, const char *name, const char *bytes, size_t size)
{
    pxc_source *source = PXC_NEW(sources->arena, pxc_source, 1);
    source->name = source->shown = source->path = pxc_arena_strdup(sources->arena, name);
    source->bytes = pxc_arena_strndup(sources->arena, size ? bytes : "", size);
    source->size = size;
    sources->stored = true;
    add(sources, source);
}
