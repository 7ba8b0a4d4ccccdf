#include "store/folder.h"

#include "base/json.h"
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file, because over NFS the lock of a folder holds on one machine only. */
static const char lock_name[] = ".pixchar-lock";

/* summary.json is last, since it lists what else there is to remove. */
static const char *const outputs[] = {"samples.csv", "report.html", "summary.json"};

bool pxc_folder_has(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return access(path, F_OK) == 0;
}

static bool is_same_file(const struct stat *one, const char *path)
{
    struct stat other;
    return stat(path, &other) == 0 && one->st_dev == other.st_dev && one->st_ino == other.st_ino;
}

bool pxc_folder_is_same(const char *one, const char *other)
{
    struct stat status;
    return stat(one, &status) == 0 && is_same_file(&status, other);
}

bool pxc_folder_holds_run(const char *folder)
{
    bool holds = pxc_folder_has(folder, "run.db") || pxc_folder_has(folder, PXC_SUBMISSION_RECORD);
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        holds = holds || pxc_folder_has(folder, outputs[i]);
    return holds;
}

int pxc_folder_lock(const char *folder, pxc_error *error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0) {
        pxc_fail_errno(error, "make the folder", folder);
        return -1;
    }
    g_autofree char *path = g_build_filename(folder, lock_name, NULL);
    for (;;) {
        const int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (lock < 0) {
            pxc_fail_errno(error, "write in", folder);
            return -1;
        }
        struct stat status;
        if (flock(lock, LOCK_EX | LOCK_NB) != 0 || fstat(lock, &status) != 0) {
            if (errno == EWOULDBLOCK)
                pxc_fail(error, PXC_BAD_INPUT,
                         "another pixchar is writing to %s; wait for it, or choose another folder",
                         folder);
            else
                pxc_fail_errno(error, "lock", folder);
            close(lock);
            return -1;
        }
        /* The last holder may have removed the file between our opening and our locking it. */
        if (is_same_file(&status, path))
            return lock;
        close(lock);
    }
}

static void remove_file(const char *folder, const char *name)
{
    if (!name || strchr(name, '/'))
        return;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    unlink(path);
}

void pxc_folder_unlock(const char *folder, int lock)
{
    remove_file(folder, lock_name);
    close(lock);
}

/* NULL if there is none. */
static json_t *load_summary(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "summary.json", NULL);
    return json_load_file(path, 0, NULL);
}

static bool is_at_risk(const char *name, char **patterns, const json_t *earlier)
{
    for (; *patterns; patterns++)
        if (g_pattern_match_simple(*patterns, name))
            return true;
    const json_t *files = json_object_get(earlier, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        if (g_strcmp0(json_string_value(json_array_get(files, i)), name) == 0)
            return true;
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        if (g_str_equal(outputs[i], name))
            return true;
    return false;
}

bool pxc_folder_check_inputs(const char *folder, const char *written, const pxc_sources *inputs,
                             pxc_error *error)
{
    if (inputs->stored)
        return true;
    g_autoptr(json_t) earlier = load_summary(folder);
    g_auto(GStrv) patterns = g_strsplit(written, " ", -1);
    PXC_EACH (file, inputs->files) {
        g_autofree char *name = g_path_get_basename((*file)->path);
        g_autofree char *there = g_build_filename(folder, name, NULL);
        if (is_at_risk(name, patterns, earlier) && pxc_folder_is_same(there, (*file)->path))
            return pxc_fail(error, PXC_BAD_INPUT,
                            "%s is an input, and the results in %s would replace it; choose "
                            "another folder with -o",
                            (*file)->shown, folder);
    }
    return true;
}

void pxc_folder_remove_outputs(const char *folder)
{
    g_autoptr(json_t) summary = load_summary(folder);
    const json_t *files = json_object_get(summary, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        remove_file(folder, json_string_value(json_array_get(files, i)));
    for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
        remove_file(folder, outputs[i]);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if (g_str_has_prefix(name, PXC_PARTIAL_PREFIX))
            remove_file(folder, name);
}

void pxc_folder_remove_database(const char *folder)
{
    static const char *const parts[] = {"run.db", "run.db-wal", "run.db-shm", "run.db-journal"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        remove_file(folder, parts[i]);
}
