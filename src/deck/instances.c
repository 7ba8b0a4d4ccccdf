#include "deck/instances.h"

#include "base/limits.h"

#include <string.h>

typedef struct survey survey;

typedef struct {
    const pxc_item *item;
    const char *label;
    const survey *callee;
    size_t namesakes; /* that follow it */
} member;

/* One block's devices, and their number with all that they call. That is known before any are
 * listed, so a hierarchy that multiplies is refused at the cost of reading each block once. */
struct survey {
    const pxc_block *block;
    PXC_LIST(member *) members;
    size_t devices, bytes, height;
    bool open;
};

typedef struct {
    pxc_loader *loader;
    pxc_netlist *netlist;
    pxc_arena *scratch;
    GHashTable *surveys; /* by block */
} lister;

static const pxc_block *find_subcircuit(lister *self, const pxc_block *from, const pxc_card *card,
                                        const char *name)
{
    for (const pxc_block *block = from; block; block = block->parent) {
        const pxc_block *found = g_hash_table_lookup(block->definitions, name);
        if (found)
            return found;
    }
    pxc_names known = {0};
    for (const pxc_block *block = from; block; block = block->parent)
        PXC_EACH (item, block->items)
            if (item->definition)
                PXC_PUSH(self->scratch, known, item->definition->header_fields.at[1].value);
    pxc_fail_at(self->loader->error, card->place,
                "unknown subcircuit \"%s\"; .include the file that defines it, or name that file "
                "under \"models\" in the study",
                name);
    pxc_error_suggest(self->loader->error, name, known);
    return NULL;
}

static bool check_call(lister *self, const pxc_card *card, pxc_fields fields,
                       const pxc_block *callee)
{
    const pxc_fields header = callee->header_fields;
    const size_t given = pxc_fields_positional(fields);
    const size_t wanted = pxc_fields_positional(header);
    const bool countable = given > 1 && fields.at[1].value[0] != '(' &&
                           (wanted < 3 || header.at[2].value[0] != '(') &&
                           !strstr(callee->header->text, "optional:");
    if (countable && given != wanted)
        return pxc_fail_at(self->loader->error, card->place,
                           "%s connects %zu nodes, but subcircuit %s has %zu", card->name,
                           given - 2, header.at[1].value, wanted - 2);
    PXC_EACH (field, fields)
        if (field->key && strcmp(field->key, "m") != 0 && !pxc_fields_find(header, field->key) &&
            !g_hash_table_contains(callee->params, field->key))
            pxc_loader_warn(self->loader, card->place,
                            "subcircuit %s has no parameter %s, so ngspice ignores it",
                            header.at[1].value, field->key);
    return true;
}

static bool label_member(lister *self, GHashTable *by_name, member *added)
{
    const pxc_card *card = added->item->card;
    member *first = g_hash_table_lookup(by_name, card->name);
    added->label = card->name;
    if (!first) {
        g_hash_table_insert(by_name, (char *)card->name, added);
        return true;
    }
    const pxc_place other = first->item->card->place;
    if (!first->item->conditional || !added->item->conditional)
        return pxc_fail_at(self->loader->error, card->place, "%s is defined at %s:%zu too",
                           card->name, other.source->shown, other.line);
    first->label = pxc_arena_printf(self->loader->arena, "%s#1", card->name);
    added->label =
        pxc_arena_printf(self->loader->arena, "%s#%zu", card->name, ++first->namesakes + 1);
    return true;
}

static const survey *survey_block(lister *self, const pxc_block *block, size_t depth);

static bool follow_call(lister *self, const pxc_block *from, member *call, size_t depth)
{
    const pxc_card *card = call->item->card;
    const pxc_fields fields = pxc_card_fields(self->scratch, card);
    const char *name = pxc_netlist_callee(fields)->value;
    const pxc_block *callee = find_subcircuit(self, from, card, name);
    if (!callee || !check_call(self, card, fields, callee))
        return false;
    const survey *known = g_hash_table_lookup(self->surveys, callee);
    if (known && known->open)
        return pxc_fail_at(self->loader->error, card->place, "subcircuit %s calls itself", name);
    if (depth + (known ? known->height : 0) >= PXC_MAX_SUBCIRCUIT_DEPTH)
        return pxc_fail_at(self->loader->error, card->place,
                           "subcircuits call each other over the limit of %d deep",
                           PXC_MAX_SUBCIRCUIT_DEPTH);
    call->callee = known ? known : survey_block(self, callee, depth + 1);
    return call->callee != NULL;
}

static const survey *survey_block(lister *self, const pxc_block *block, size_t depth)
{
    survey *made = PXC_NEW(self->scratch, survey, 1);
    *made = (survey){.block = block, .open = true};
    g_hash_table_insert(self->surveys, (pxc_block *)block, made);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    PXC_EACH (item, block->items) {
        const pxc_card *card = item->card;
        if (!g_ascii_isalpha(card->name[0]))
            continue;
        member *added = PXC_NEW(self->scratch, member, 1);
        added->item = item;
        if (!label_member(self, by_name, added) ||
            (card->name[0] == 'x' && !follow_call(self, block, added, depth)))
            return NULL;
        PXC_PUSH(self->scratch, made->members, added);
        const survey inner = added->callee ? *added->callee : (survey){0};
        made->devices += 1 + inner.devices;
        made->bytes += strlen(card->text) + inner.bytes + inner.devices * strlen(card->name);
        made->height = MAX(made->height, added->callee ? inner.height + 1 : 0);
        if (made->devices > PXC_MAX_INSTANCES || made->bytes > PXC_MAX_FILE_BYTES) {
            pxc_fail_at(self->loader->error, card->place,
                        "with its subcircuits written out, the circuit is over the limit of %d "
                        "devices or %d MiB",
                        PXC_MAX_INSTANCES, PXC_MAX_FILE_BYTES >> 20);
            return NULL;
        }
    }
    made->open = false;
    return made;
}

static void list_members(lister *self, const survey *within, const pxc_instance *parent)
{
    pxc_arena *arena = self->loader->arena;
    PXC_EACH (each, within->members) {
        const member *one = *each;
        pxc_instance *instance = PXC_NEW(arena, pxc_instance, 1);
        *instance = (pxc_instance){
            .path =
                parent ? pxc_arena_printf(arena, "%s.%s", parent->path, one->label) : one->label,
            .card = one->item->card,
            .block = within->block,
            .parent = parent,
            .subcircuit = one->callee ? one->callee->block : NULL};
        PXC_PUSH(arena, self->netlist->instances, instance);
        g_hash_table_insert(self->netlist->instances_by_path, (char *)instance->path, instance);
        if (one->callee)
            list_members(self, one->callee, instance);
    }
}

bool pxc_instances_list(pxc_loader *loader, pxc_netlist *netlist)
{
    g_autoptr(pxc_arena) scratch = pxc_arena_new();
    g_autoptr(GHashTable) surveys = g_hash_table_new(NULL, NULL);
    lister self = {loader, netlist, scratch, surveys};
    const survey *top = survey_block(&self, &netlist->top, 0);
    if (top)
        list_members(&self, top, NULL);
    return top != NULL;
}
