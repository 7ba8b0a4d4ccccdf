#include "base/arena.h"

#include <stdalign.h>
#include <string.h>

enum {
    FIRST_BLOCK_BYTES = 1024, /* many arenas serve one call, and need no more */
    BLOCK_BYTES = 16384,
    FIRST_CAPACITY = 4
};

/* AddressSanitizer sees an overrun only of memory that has an allocation of its own. Fuzzing is
 * built with clang, and can afford one for everything. */
#define LARGEST_IN_BLOCK (BLOCK_BYTES / 8)
#ifdef __has_feature
#if __has_feature(address_sanitizer) && defined(__clang__)
#undef LARGEST_IN_BLOCK
#define LARGEST_IN_BLOCK 0
#endif
#endif

typedef struct {
    void *object;
    GDestroyNotify destroy;
} owned;

struct pxc_arena {
    GArray *owned; /* NULL until it owns something */
    char *next;
    size_t left;
    alignas(max_align_t) char first_block[FIRST_BLOCK_BYTES];
};

pxc_arena *pxc_arena_new(void)
{
    pxc_arena *arena = g_new0(pxc_arena, 1);
    arena->next = arena->first_block;
    arena->left = sizeof arena->first_block;
    return arena;
}

void pxc_arena_free(pxc_arena *arena)
{
    if (!arena)
        return;
    for (guint i = arena->owned ? arena->owned->len : 0; i-- > 0;) {
        const owned *entry = &g_array_index(arena->owned, owned, i);
        entry->destroy(entry->object);
    }
    g_clear_pointer(&arena->owned, g_array_unref);
    g_free(arena);
}

void *pxc_arena_adopt(pxc_arena *arena, void *object, GDestroyNotify destroy)
{
    const owned entry = {object, destroy};
    if (!arena->owned)
        arena->owned = g_array_new(FALSE, FALSE, sizeof(owned));
    if (object)
        g_array_append_val(arena->owned, entry);
    return object;
}

void *pxc_arena_alloc(pxc_arena *arena, size_t count, size_t size)
{
    size_t wanted = 0;
    if (!g_size_checked_mul(&wanted, count, size) || wanted > LARGEST_IN_BLOCK)
        return pxc_arena_adopt(arena, g_malloc0_n(count, size), g_free);
    const size_t unit = alignof(max_align_t);
    const size_t bytes = (MAX(wanted, 1) + unit - 1) / unit * unit;
    if (bytes > arena->left) {
        arena->next = pxc_arena_adopt(arena, g_malloc0(BLOCK_BYTES), g_free);
        arena->left = BLOCK_BYTES;
    }
    void *memory = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return memory;
}

void *pxc_arena_grow(pxc_arena *arena, void *items, size_t count, size_t size)
{
    /* Capacities are powers of two, so the count alone says when a list is full. */
    const bool full = count == 0 || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0);
    if (!full)
        return items;
    void *moved = pxc_arena_alloc(arena, MAX(2 * count, FIRST_CAPACITY), size);
    if (count)
        memcpy(moved, items, count * size);
    return moved;
}

char *pxc_arena_strndup(pxc_arena *arena, const char *text, size_t length)
{
    return memcpy(pxc_arena_alloc(arena, length + 1, 1), text, length);
}

char *pxc_arena_strdup(pxc_arena *arena, const char *text)
{
    return text ? pxc_arena_strndup(arena, text, strlen(text)) : NULL;
}

char *pxc_arena_lowercase(pxc_arena *arena, const char *text)
{
    char *copy = pxc_arena_strdup(arena, text);
    for (char *letter = copy; *letter; letter++)
        *letter = g_ascii_tolower(*letter);
    return copy;
}

char *pxc_arena_printf(pxc_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return pxc_arena_strdup(arena, text);
}

GHashTable *pxc_arena_map(pxc_arena *arena)
{
    return pxc_arena_adopt(arena, g_hash_table_new(g_str_hash, g_str_equal),
                           (GDestroyNotify)g_hash_table_unref);
}

GHashTable *pxc_arena_address_map(pxc_arena *arena)
{
    return pxc_arena_adopt(arena, g_hash_table_new(NULL, NULL), (GDestroyNotify)g_hash_table_unref);
}

size_t pxc_names_find(pxc_names names, const char *name)
{
    for (size_t i = 0; i < names.count; i++)
        if (strcmp(names.at[i], name) == 0)
            return i;
    return PXC_NONE;
}
