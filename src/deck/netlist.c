#include "deck/netlist.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

static bool is_one_of(const pxc_card *card, const char *const *names)
{
    return g_strv_contains(names, card->name);
}

static void start_block(pxc_arena *arena, pxc_block *block)
{
    block->definitions = pxc_arena_map(arena);
    block->params = pxc_arena_map(arena);
}

static void add_params(pxc_arena *arena, pxc_block *block, const pxc_card *card)
{
    const pxc_fields fields = pxc_card_fields(arena, card);
    PXC_EACH (field, fields) {
        if (!field->key)
            continue;
        pxc_param *param = PXC_NEW(arena, pxc_param, 1);
        *param = (pxc_param){card, field};
        if (g_hash_table_insert(block->params, (char *)field->key, param))
            PXC_PUSH(arena, block->param_names, field->key);
    }
}

static const char *measure_unit(pxc_fields fields)
{
    static const char *const of_a_signal[] = {"find", "avg", "min", "max", "pp", "rms", NULL};
    static const char *const of_the_axis[] = {"when", "trig", "min_at", "max_at", NULL};
    const char *analysis = fields.at[1].value;
    const char *kind = fields.at[3].value;
    const char *signal = fields.count > 4 ? fields.at[4].value : "";
    if (g_strv_contains(of_the_axis, kind))
        return strcmp(analysis, "tran") == 0 ? "s" : strcmp(analysis, "ac") == 0 ? "Hz" : "";
    if (!g_strv_contains(of_a_signal, kind))
        return "";
    return g_str_has_prefix(signal, "v(") ? "V" : g_str_has_prefix(signal, "i(") ? "A" : "";
}

static bool add_measure(pxc_arena *arena, pxc_netlist *netlist, const pxc_card *card,
                        pxc_error *error)
{
    const pxc_fields fields = pxc_card_fields(arena, card);
    if (fields.count < 4 || !pxc_text_is_name(fields.at[2].value))
        return pxc_fail_at(error, card->place,
                           "expected a measure such as: .meas tran vout find v(out) at=1m");
    const char *name = fields.at[2].value;
    PXC_EACH (other, netlist->measures)
        if (strcmp(other->name, name) == 0)
            return pxc_fail_at(error, card->place, "the measure %s is defined on line %zu too",
                               name, other->card->place.line);
    PXC_PUSH(arena, netlist->measures, (pxc_measure){name, card, fields, measure_unit(fields)});
    return true;
}

static void add_options(pxc_arena *arena, pxc_netlist *netlist, const pxc_card *card)
{
    const pxc_fields fields = pxc_card_fields(arena, card);
    for (size_t i = 1; i < fields.count; i++) {
        const pxc_field *field = &fields.at[i];
        if (pxc_card_is(card, ".temp") || g_strcmp0(field->key, "temp") == 0)
            netlist->temperature = pxc_field_bare(arena, field);
        else
            PXC_PUSH(arena, netlist->options, *field);
    }
}

static bool add_card(pxc_arena *arena, pxc_netlist *netlist, pxc_block *block, const pxc_card *card,
                     pxc_error *error)
{
    static const char *const analyses[] = {".tran", ".dc", ".ac", ".op", NULL};
    static const char *const printing[] = {".print", ".plot", ".width", ".title", ".save", NULL};
    const bool at_top = !block->parent;
    if (at_top && g_str_has_prefix(card->name, ".meas"))
        return add_measure(arena, netlist, card, error);
    if (at_top && is_one_of(card, analyses))
        PXC_PUSH(arena, netlist->analyses, card);
    else if (at_top && (g_str_has_prefix(card->name, ".opt") || pxc_card_is(card, ".temp")))
        add_options(arena, netlist, card);
    else if (!is_one_of(card, printing))
        PXC_PUSH(arena, block->items, (pxc_item){card, NULL});
    if (pxc_card_is(card, ".param"))
        add_params(arena, block, card);
    return true;
}

/* Takes cards from *next on, up to the block's .ends. */
static bool read_block(pxc_arena *arena, pxc_netlist *netlist, pxc_block *block, pxc_cards cards,
                       size_t *next, size_t depth, pxc_error *error)
{
    start_block(arena, block);
    while (*next < cards.count) {
        const pxc_card *card = &cards.at[(*next)++];
        if (pxc_card_is(card, ".ends"))
            return block->parent || pxc_fail_at(error, card->place, ".ends without a .subckt");
        if (!pxc_card_is(card, ".subckt")) {
            if (!add_card(arena, netlist, block, card, error))
                return false;
            continue;
        }
        pxc_block *inner = PXC_NEW(arena, pxc_block, 1);
        *inner = (pxc_block){
            .parent = block, .header = card, .header_fields = pxc_card_fields(arena, card)};
        if (pxc_fields_positional(inner->header_fields) < 2)
            return pxc_fail_at(error, card->place, ".subckt needs a name");
        if (depth == PXC_MAX_SUBCIRCUIT_DEPTH)
            return pxc_fail_at(error, card->place, "subcircuits nest over the limit of %d deep",
                               PXC_MAX_SUBCIRCUIT_DEPTH);
        if (!read_block(arena, netlist, inner, cards, next, depth + 1, error))
            return false;
        /* Like ngspice, keep the first of two definitions. */
        char *name = (char *)inner->header_fields.at[1].value;
        if (!g_hash_table_contains(block->definitions, name)) {
            g_hash_table_insert(block->definitions, name, inner);
            PXC_PUSH(arena, block->items, (pxc_item){card, inner});
        }
    }
    return !block->parent || pxc_fail_at(error, block->header->place, "this .subckt has no .ends");
}

const pxc_field *pxc_netlist_callee(pxc_fields fields)
{
    return &fields.at[MAX(pxc_fields_positional(fields), 1) - 1];
}

static const pxc_block *find_subcircuit(pxc_arena *arena, const pxc_block *from,
                                        const pxc_card *card, pxc_error *error)
{
    const char *name = pxc_netlist_callee(pxc_card_fields(arena, card))->value;
    for (const pxc_block *block = from; block; block = block->parent) {
        const pxc_block *found = g_hash_table_lookup(block->definitions, name);
        if (found)
            return found;
    }
    pxc_names known = {0};
    for (const pxc_block *block = from; block; block = block->parent)
        PXC_EACH (item, block->items)
            if (item->definition)
                PXC_PUSH(arena, known, item->definition->header_fields.at[1].value);
    pxc_fail_at(error, card->place, "unknown subcircuit \"%s\"; .include the file that defines it",
                name);
    pxc_error_suggest(error, name, known);
    return NULL;
}

static bool list_instances(pxc_arena *arena, pxc_netlist *netlist, const pxc_instance *parent,
                           size_t depth, pxc_error *error)
{
    const pxc_block *block = parent ? parent->subcircuit : &netlist->top;
    PXC_EACH (item, block->items) {
        const pxc_card *card = item->card;
        if (card->name[0] == '.')
            continue;
        if (depth == PXC_MAX_SUBCIRCUIT_DEPTH || netlist->instances.count == PXC_MAX_INSTANCES)
            return pxc_fail_at(error, card->place,
                               "a subcircuit calls itself, or the circuit is over the limit of %d "
                               "levels or %d devices",
                               PXC_MAX_SUBCIRCUIT_DEPTH, PXC_MAX_INSTANCES);
        pxc_instance *instance = PXC_NEW(arena, pxc_instance, 1);
        *instance = (pxc_instance){.card = card, .parent = parent, .path = card->name};
        if (parent)
            instance->path = pxc_arena_printf(arena, "%s.%s", parent->path, card->name);
        PXC_PUSH(arena, netlist->instances, instance);
        g_hash_table_insert(netlist->instances_by_path, (char *)instance->path, instance);
        if (card->name[0] != 'x')
            continue;
        instance->subcircuit = find_subcircuit(arena, block, card, error);
        if (!instance->subcircuit || !list_instances(arena, netlist, instance, depth + 1, error))
            return false;
    }
    return true;
}

const pxc_netlist *pxc_netlist_load(pxc_study *study, const pxc_source *file, pxc_error *error)
{
    pxc_arena *arena = study->arena;
    pxc_netlist *netlist = PXC_NEW(arena, pxc_netlist, 1);
    *netlist = (pxc_netlist){.file = file, .instances_by_path = pxc_arena_map(arena)};
    pxc_cards cards;
    size_t next = 0;
    if (!pxc_cards_read(study, file, &cards, error) ||
        !read_block(arena, netlist, &netlist->top, cards, &next, 0, error) ||
        !list_instances(arena, netlist, NULL, 0, error))
        return NULL;
    if (netlist->analyses.count && netlist->measures.count)
        return netlist;
    pxc_fail_at(error, (pxc_place){file, 0}, "%s",
                netlist->analyses.count
                    ? "nothing is measured; add a line such as: .meas tran vout find v(out) at=1m"
                    : "there is no analysis; add a line such as: .tran 1u 1m");
    return NULL;
}
