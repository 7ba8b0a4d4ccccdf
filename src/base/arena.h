/* Memory that is freed all at once, and typed lists that grow inside it.
 * An arena is not thread-safe. Running out of memory ends the process, as in GLib. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct pxc_arena pxc_arena;

pxc_arena *pxc_arena_new(void);
void pxc_arena_free(pxc_arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pxc_arena, pxc_arena_free)

/* Zeroed memory; never NULL, even for a count of 0. */
void *pxc_arena_alloc(pxc_arena *arena, size_t count, size_t size);
char *pxc_arena_strdup(pxc_arena *arena, const char *text);
char *pxc_arena_strndup(pxc_arena *arena, const char *text, size_t length);
char *pxc_arena_lowercase(pxc_arena *arena, const char *text);
char *pxc_arena_printf(pxc_arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Has destroy(object) called when the arena is freed, latest first. Returns object. */
void *pxc_arena_adopt(pxc_arena *arena, void *object, GDestroyNotify destroy);

/* A map from strings to pointers that lives as long as the arena. It copies neither. */
GHashTable *pxc_arena_map(pxc_arena *arena);

/* The same with addresses for keys. */
GHashTable *pxc_arena_address_map(pxc_arena *arena);

/* For PXC_PUSH: returns items, moved if need be, with room for one more. */
void *pxc_arena_grow(pxc_arena *arena, void *items, size_t count, size_t size);

#define PXC_NEW(arena, type, count) ((type *)pxc_arena_alloc((arena), (count), sizeof(type)))

// NOLINTBEGIN(bugprone-macro-parentheses): a type or a declarator cannot stand in parentheses
#define PXC_LIST(type)                                                                             \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count;                                                                              \
    }

/* Declares item as a pointer to each element in turn. The list must not grow meanwhile. */
#define PXC_EACH(item, list)                                                                       \
    for (__typeof__((list).at + 0) item = (list).at; item && item < (list).at + (list).count;      \
         item++)
// NOLINTEND(bugprone-macro-parentheses)

/* Appends to a list that started empty. Pointers to its elements go stale. */
#define PXC_PUSH(arena, list, ...)                                                                 \
    do {                                                                                           \
        __typeof__(*(list).at) pushed_ = (__VA_ARGS__);                                            \
        (list).at = pxc_arena_grow((arena), (list).at, (list).count, sizeof *(list).at);           \
        (list).at[(list).count++] = pushed_;                                                       \
    } while (0)

/* What a search for an index returns when there is none. */
#define PXC_NONE ((size_t)-1)

typedef PXC_LIST(const char *) pxc_names;

size_t pxc_names_find(pxc_names names, const char *name);
