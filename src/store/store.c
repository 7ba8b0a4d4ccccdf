#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    APPLICATION_ID = 0x50584348, /* "PXCH" */
    BUSY_WAIT_MS = 10000
};

struct pxc_store {
    char *folder;
    char *path;
    int lock; /* the folder, if this is the writer; else -1 */
    sqlite3 *db;
    sqlite3_stmt *put_row;
    size_t columns;
    GMutex writing;
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sqlite3_stmt, sqlite3_finalize)

static const char schema[] =
    "CREATE TABLE documents(name TEXT PRIMARY KEY, json TEXT NOT NULL);"
    "CREATE TABLE sources(position INTEGER PRIMARY KEY, name TEXT NOT NULL, bytes BLOB NOT NULL);"
    "CREATE TABLE columns(position INTEGER PRIMARY KEY, name TEXT NOT NULL);"
    "CREATE TABLE samples(corner INTEGER, role INTEGER, sample INTEGER, next_step INTEGER,"
    " finished INTEGER, runs INTEGER, failure TEXT, detail TEXT, clipped TEXT, retried TEXT,"
    " doubles BLOB, PRIMARY KEY(corner, role, sample)) WITHOUT ROWID;";

static const char *const run_files[] = {"run.db",       "run.db-wal",  "run.db-shm",
                                        "summary.json", "report.html", "samples.csv"};

static bool fail(const pxc_store *store, pxc_error *error)
{
    const int code = sqlite3_errcode(store->db);
    const bool damaged = code == SQLITE_NOTADB || code == SQLITE_CORRUPT;
    const int cause = code == SQLITE_IOERR ? sqlite3_system_errno(store->db) : 0;
    return pxc_fail(error, damaged ? PXC_BAD_INPUT : PXC_FAILED, "%s: %s%s%s", store->path,
                    sqlite3_errmsg(store->db), cause ? ": " : "", cause ? g_strerror(cause) : "");
}

static bool execute(const pxc_store *store, const char *sql, pxc_error *error)
{
    return sqlite3_exec(store->db, sql, NULL, NULL, NULL) == SQLITE_OK || fail(store, error);
}

/* Binding to a NULL statement is harmless, and stepping it fails, so one check serves. */
static sqlite3_stmt *prepare(const pxc_store *store, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL);
    return statement;
}

static bool finish(const pxc_store *store, sqlite3_stmt *statement, pxc_error *error)
{
    const bool done = sqlite3_step(statement) == SQLITE_DONE || fail(store, error);
    sqlite3_reset(statement);
    return done;
}

static bool has_file(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return access(path, F_OK) == 0;
}

bool pxc_store_check_vacant(const char *folder, pxc_error *error)
{
    if (access(folder, F_OK) == 0 && !g_file_test(folder, G_FILE_TEST_IS_DIR))
        return pxc_fail(error, PXC_BAD_INPUT, "%s is a file, and results need a folder", folder);
    for (size_t i = 0; i < G_N_ELEMENTS(run_files); i++)
        if (has_file(folder, run_files[i]))
            return pxc_fail(error, PXC_BAD_INPUT,
                            "%s holds an earlier run; choose another folder with -o, or replace "
                            "that run with --force",
                            folder);
    return true;
}

static void remove_file(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (name && !strchr(name, '/'))
        unlink(path);
}

static void remove_run(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "summary.json", NULL);
    g_autoptr(json_t) summary = json_load_file(path, 0, NULL);
    const json_t *files = json_object_get(summary, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        remove_file(folder, json_string_value(json_array_get(files, i)));
    for (size_t i = 0; i < G_N_ELEMENTS(run_files); i++)
        remove_file(folder, run_files[i]);
}

static pxc_store *new_store(const char *folder)
{
    pxc_store *store = g_new0(pxc_store, 1);
    store->folder = g_strdup(folder);
    /* SQLite would take a name that starts with "file:" for a URI. */
    store->path =
        g_build_filename(g_str_has_prefix(folder, "file:") ? "." : "", folder, "run.db", NULL);
    store->lock = -1;
    g_mutex_init(&store->writing);
    return store;
}

static bool connect_to(pxc_store *store, int flags, pxc_error *error)
{
    if (sqlite3_open_v2(store->path, &store->db, flags, NULL) != SQLITE_OK)
        return fail(store, error);
    sqlite3_busy_timeout(store->db, BUSY_WAIT_MS);
    return true;
}

static bool lock_folder(pxc_store *store, pxc_error *error)
{
    if (g_mkdir_with_parents(store->folder, 0777) != 0)
        return pxc_fail_errno(error, "make the folder", store->folder);
    store->lock = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->lock < 0)
        return pxc_fail_errno(error, "open", store->folder);
    return flock(store->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           pxc_fail(error, PXC_BAD_INPUT, "another pixchar is writing to %s", store->folder);
}

pxc_store *pxc_store_create(const char *folder, bool replace, pxc_error *error)
{
    g_autoptr(pxc_store) store = new_store(folder);
    if (!lock_folder(store, error))
        return NULL;
    if (replace)
        remove_run(folder);
    /* With a write-ahead log a commit needs no sync, and still outlives a killed process. */
    g_autofree char *sql = g_strdup_printf(
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; BEGIN; PRAGMA application_id=%d;"
        "PRAGMA user_version=%d; %s COMMIT;",
        APPLICATION_ID, PXC_STORE_FORMAT, schema);
    const bool ready = pxc_store_check_vacant(folder, error) &&
                       connect_to(store, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error) &&
                       execute(store, sql, error);
    return ready ? g_steal_pointer(&store) : NULL;
}

static bool check_format(const pxc_store *store, pxc_error *error)
{
    g_autoptr(sqlite3_stmt) query =
        prepare(store, "SELECT * FROM pragma_application_id, pragma_user_version");
    if (sqlite3_step(query) != SQLITE_ROW)
        return fail(store, error);
    if (sqlite3_column_int(query, 0) != APPLICATION_ID)
        return pxc_fail(error, PXC_BAD_INPUT, "%s is not a pixchar run", store->path);
    const int format = sqlite3_column_int(query, 1);
    return format <= PXC_STORE_FORMAT ||
           pxc_fail(error, PXC_BAD_INPUT,
                    "%s has format %d, and this pixchar reads up to format %d; use a newer pixchar",
                    store->path, format, PXC_STORE_FORMAT);
}

pxc_store *pxc_store_open(const char *folder, pxc_error *error)
{
    if (!has_file(folder, "run.db")) {
        pxc_fail(error, PXC_BAD_INPUT, "%s holds no run: there is no run.db in it", folder);
        return NULL;
    }
    g_autoptr(pxc_store) store = new_store(folder);
    const bool ready = connect_to(store, SQLITE_OPEN_READONLY, error) && check_format(store, error);
    return ready ? g_steal_pointer(&store) : NULL;
}

void pxc_store_close(pxc_store *store)
{
    if (!store)
        return;
    sqlite3_finalize(store->put_row);
    /* Leaves one plain file, which can be copied, or read from a read-only folder. */
    if (store->lock >= 0 && store->db)
        sqlite3_exec(store->db, "PRAGMA journal_mode=DELETE", NULL, NULL, NULL);
    sqlite3_close(store->db);
    if (store->lock >= 0)
        close(store->lock);
    g_mutex_clear(&store->writing);
    g_free(store->folder);
    g_free(store->path);
    g_free(store);
}

const char *pxc_store_folder(const pxc_store *store)
{
    return store->folder;
}

bool pxc_store_put_document(pxc_store *store, const char *name, const json_t *document,
                            pxc_error *error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&store->writing);
    g_autoptr(sqlite3_stmt) put = prepare(store, "REPLACE INTO documents VALUES(?, ?)");
    sqlite3_bind_text(put, 1, name, -1, NULL);
    sqlite3_bind_text(put, 2, json_dumps(document, JSON_COMPACT), -1, free);
    return finish(store, put, error);
}

json_t *pxc_store_get_document(pxc_store *store, const char *name, pxc_error *error)
{
    g_autoptr(sqlite3_stmt) query = prepare(store, "SELECT json FROM documents WHERE name = ?");
    sqlite3_bind_text(query, 1, name, -1, NULL);
    const int step = sqlite3_step(query);
    if (step == SQLITE_DONE)
        return json_object();
    if (step != SQLITE_ROW) {
        fail(store, error);
        return NULL;
    }
    json_t *document = json_loads((const char *)sqlite3_column_text(query, 0), 0, NULL);
    if (!document)
        pxc_fail(error, PXC_BAD_INPUT, "%s: the document \"%s\" is damaged", store->path, name);
    return document;
}

bool pxc_store_put_sources(pxc_store *store, const pxc_sources *sources, pxc_error *error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&store->writing);
    g_autoptr(sqlite3_stmt) put = prepare(store, "REPLACE INTO sources VALUES(?, ?, ?)");
    bool ok = execute(store, "BEGIN", error);
    for (size_t i = 0; ok && i < sources->files.count; i++) {
        const pxc_source *file = sources->files.at[i];
        sqlite3_bind_int64(put, 1, (sqlite3_int64)i);
        sqlite3_bind_text(put, 2, file->name, -1, NULL);
        sqlite3_bind_blob64(put, 3, file->bytes, file->size, NULL);
        ok = finish(store, put, error);
    }
    return ok && execute(store, "COMMIT", error);
}

static const char *text_at(sqlite3_stmt *query, int column)
{
    return (const char *)sqlite3_column_text(query, column);
}

pxc_sources *pxc_store_get_sources(pxc_store *store, pxc_arena *arena, pxc_error *error)
{
    pxc_sources *sources = pxc_sources_new(arena);
    sources->stored = true;
    g_autoptr(sqlite3_stmt) query =
        prepare(store, "SELECT name, bytes FROM sources ORDER BY position");
    int step = 0;
    while ((step = sqlite3_step(query)) == SQLITE_ROW)
        pxc_sources_add_stored(sources, text_at(query, 0), sqlite3_column_blob(query, 1),
                               (size_t)sqlite3_column_bytes(query, 1));
    return step == SQLITE_DONE || fail(store, error) ? sources : NULL;
}

bool pxc_store_put_columns(pxc_store *store, pxc_names columns, pxc_error *error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&store->writing);
    g_autoptr(sqlite3_stmt) put = prepare(store, "REPLACE INTO columns VALUES(?, ?)");
    bool ok = execute(store, "BEGIN", error);
    for (size_t i = 0; ok && i < columns.count; i++) {
        sqlite3_bind_int64(put, 1, (sqlite3_int64)i);
        sqlite3_bind_text(put, 2, columns.at[i], -1, NULL);
        ok = finish(store, put, error);
    }
    store->columns = columns.count;
    return ok && execute(store, "COMMIT", error);
}

/* Stored doubles are little-endian on every machine. */
static void copy_double(void *to, const void *from)
{
    guint64 bits = 0;
    memcpy(&bits, from, sizeof bits);
    bits = GUINT64_TO_LE(bits);
    memcpy(to, &bits, sizeof bits);
}

bool pxc_store_put_row(pxc_store *store, const pxc_row *row, pxc_error *error)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&store->writing);
    if (!store->put_row)
        store->put_row = prepare(store, "REPLACE INTO samples VALUES(?,?,?,?,?,?,?,?,?,?,?)");
    const size_t numbers[] = {row->corner,    row->role,     row->index,
                              row->next_step, row->finished, row->runs};
    const char *const texts[] = {row->failure, row->detail, row->clipped, row->retried};
    int field = 1;
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        sqlite3_bind_int64(store->put_row, field++, (sqlite3_int64)numbers[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        sqlite3_bind_text(store->put_row, field++, texts[i], -1, NULL);
    g_autofree double *doubles = g_new(double, store->columns + 1);
    for (size_t i = 0; i < store->columns; i++)
        copy_double(&doubles[i], &row->values[i]);
    sqlite3_bind_blob64(store->put_row, field, doubles, store->columns * sizeof(double), NULL);
    return finish(store, store->put_row, error);
}

/* For each wanted column, its stored position or PXC_NONE. */
static bool locate_columns(const pxc_store *store, pxc_names columns, size_t *positions,
                           pxc_error *error)
{
    for (size_t i = 0; i < columns.count; i++)
        positions[i] = PXC_NONE;
    g_autoptr(sqlite3_stmt) query = prepare(store, "SELECT position, name FROM columns");
    int step = 0;
    while ((step = sqlite3_step(query)) == SQLITE_ROW) {
        const size_t wanted = pxc_names_find(columns, text_at(query, 1));
        if (wanted != PXC_NONE)
            positions[wanted] = (size_t)sqlite3_column_int64(query, 0);
    }
    return step == SQLITE_DONE || fail(store, error);
}

static size_t count_at(sqlite3_stmt *query, int column)
{
    return (size_t)sqlite3_column_int64(query, column);
}

bool pxc_store_get_rows(pxc_store *store, pxc_names columns, pxc_row_fn *take, void *context,
                        pxc_error *error)
{
    g_autofree size_t *positions = g_new(size_t, columns.count + 1);
    if (!locate_columns(store, columns, positions, error))
        return false;
    g_autoptr(sqlite3_stmt) query =
        prepare(store, "SELECT corner, role, sample, next_step, finished, runs, failure, detail,"
                       " clipped, retried, doubles FROM samples ORDER BY corner, role, sample");
    int step = 0;
    while ((step = sqlite3_step(query)) == SQLITE_ROW) {
        pxc_row row;
        pxc_row_init(&row, count_at(query, 0), (pxc_role)count_at(query, 1), count_at(query, 2),
                     columns.count);
        row.next_step = count_at(query, 3);
        row.finished = count_at(query, 4);
        row.runs = (unsigned)count_at(query, 5);
        row.failure = g_strdup(text_at(query, 6));
        row.detail = g_strdup(text_at(query, 7));
        row.clipped = g_strdup(text_at(query, 8));
        row.retried = g_strdup(text_at(query, 9));
        const char *doubles = sqlite3_column_blob(query, 10);
        const size_t stored = (size_t)sqlite3_column_bytes(query, 10) / sizeof(double);
        for (size_t i = 0; i < columns.count; i++)
            if (positions[i] < stored)
                copy_double(&row.values[i], doubles + positions[i] * sizeof(double));
        take(context, row);
    }
    return step == SQLITE_DONE || fail(store, error);
}
