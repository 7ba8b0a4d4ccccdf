#include "deck/netlist.h"

#include "base/limits.h"
#include "base/text.h"
#include "deck/instances.h"
#include "deck/measures.h"
#include "deck/parasitics.h"
#include "deck/prune.h"
#include "deck/values.h"
#include "deck/vet.h"

#include <string.h>

/* With these, a netlist within the limits on its size fits into 1 GiB. */
enum {
    MOST_SUBCIRCUITS = 100000,
    MOST_PARAMETERS = 500000
};

typedef struct {
    pxc_loader *loader;
    pxc_netlist *netlist;
    pxc_reading reading;
    size_t next;
    pxc_cards orders;   /* analyses, measures and commands, in their order */
    GHashTable *models; /* of the top level: name to card */
} builder;

/* Cards on what to show or keep. All signals are kept, and nothing is printed but measures. */
static const char idle_cards[] = ".plot .width .title .save .probe .backanno .protect .unprotect "
                                 ".prot .unprot .graph .watch";

static bool is_from_study(const builder *self, const pxc_card *card)
{
    return card < self->reading.cards.at + self->reading.model_cards;
}

static void index_params(builder *self, pxc_block *block, pxc_item item)
{
    pxc_arena *arena = self->loader->arena;
    const pxc_fields fields = pxc_card_fields(arena, item.card);
    PXC_EACH (field, fields) {
        if (!field->key)
            continue;
        pxc_param *param = PXC_NEW(arena, pxc_param, 1);
        *param = (pxc_param){item.card, field};
        if (g_hash_table_insert(block->params, (char *)field->key, param))
            PXC_PUSH(arena, block->param_names, field->key);
        else if (item.conditional)
            pxc_loader_warn(self->loader, item.card->place,
                            "ngspice takes the last .param %s whatever the .if says; write "
                            "{condition ? a : b}",
                            field->key);
    }
    PXC_PUSH(arena, block->items, item);
}

/* At the top each parameter gets a card of its own, so that those not in use can be left out. */
static void add_params(builder *self, pxc_block *block, pxc_item item)
{
    pxc_arena *arena = self->loader->arena;
    const pxc_card *card = item.card;
    const char *rest = pxc_card_rest(card);
    const int name_length = (int)strcspn(rest, " ");
    if (!strchr(rest, '=') && rest[name_length]) /* LTspice's .param a 5 */
        card = pxc_card_reword(arena, card, ".param %.*s=%s", name_length, rest,
                               rest + name_length + 1);
    else if (!pxc_card_is(card, ".param"))
        card = pxc_card_reword(arena, card, ".param %s", rest);
    const bool several = !block->parent && strchr(card->text, '=') != strrchr(card->text, '=');
    const pxc_fields fields = several ? pxc_card_fields(arena, card) : (pxc_fields){0};
    if (fields.count < 3 || !fields.at[1].key) {
        index_params(self, block, (pxc_item){card, NULL, item.conditional});
        return;
    }
    for (size_t i = 1; i < fields.count; i++) {
        item.card =
            pxc_card_reword(arena, card, ".param %s=%s", fields.at[i].key, fields.at[i].value);
        index_params(self, block, item);
    }
}

/* Like ngspice, keep the first of two definitions. */
static void tell_of_second(builder *self, const pxc_card *first, const pxc_card *second,
                           const char *name)
{
    const bool same_line =
        first->place.source == second->place.source && first->place.line == second->place.line;
    if (!same_line && !is_from_study(self, first))
        pxc_loader_note(self->loader, second->place, "%s %s was left out: the one at %s:%zu holds",
                        second->name, name, first->place.source->shown, first->place.line);
}

static bool is_second_model(builder *self, const pxc_card *card)
{
    const char *rest = pxc_card_rest(card);
    char *name = pxc_arena_strndup(self->loader->arena, rest, strcspn(rest, " ("));
    const pxc_card *first = g_hash_table_lookup(self->models, name);
    if (first)
        tell_of_second(self, first, card, name);
    else
        g_hash_table_insert(self->models, name, (pxc_card *)card);
    return first != NULL;
}

static void add_device(pxc_arena *arena, pxc_block *block, pxc_item item)
{
    const pxc_cards parts = pxc_parasitics_split(arena, item.card);
    if (!parts.count)
        PXC_PUSH(arena, block->items, item);
    PXC_EACH (part, parts)
        PXC_PUSH(arena, block->items, (pxc_item){part, NULL, item.conditional});
}

static bool add_card(builder *self, pxc_block *block, pxc_item item)
{
    pxc_loader *loader = self->loader;
    const pxc_card *card = item.card;
    const bool is_option = pxc_word_among(card->name, ".opt .option .options .temp");
    const bool is_order = card->is_command || (!block->parent && pxc_measures_take(card));
    if ((is_order || is_option) && item.conditional)
        return pxc_fail_at(loader->error, card->place, "%s cannot stand within an .if", card->name);
    if (is_order)
        PXC_PUSH(loader->arena, self->orders, *card);
    else if (card->name[0] != '.')
        add_device(loader->arena, block, item);
    else if (is_option)
        return pxc_options_add(loader, &self->netlist->options, card);
    else if (pxc_word_among(card->name, ".param .params .parameter .parameters"))
        add_params(self, block, item);
    else if (pxc_card_is(card, ".step"))
        pxc_loader_warn(loader, card->place, ".step was left out; sweep with the study's corners");
    else if (pxc_word_among(card->name, ".four .fourier .sens .pz .disto .sp .pss .wave"))
        pxc_loader_note(loader, card->place, "%s was left out: it gives no measure", card->name);
    else if (!pxc_word_among(card->name, idle_cards) &&
             (block->parent || item.conditional || !pxc_card_is(card, ".model") ||
              !is_second_model(self, card)))
        PXC_PUSH(loader->arena, block->items, item);
    return true;
}

static bool read_block(builder *self, pxc_block *block, size_t depth);

static bool add_subcircuit(builder *self, pxc_block *block, pxc_item item, size_t depth)
{
    pxc_loader *loader = self->loader;
    const pxc_card *card = item.card;
    pxc_block *inner = PXC_NEW(loader->arena, pxc_block, 1);
    *inner = (pxc_block){
        .parent = block, .header = card, .header_fields = pxc_card_fields(loader->arena, card)};
    if (pxc_fields_positional(inner->header_fields) < 2)
        return pxc_fail_at(loader->error, card->place, ".subckt needs a name");
    if (depth == PXC_MAX_SUBCIRCUIT_DEPTH)
        return pxc_fail_at(loader->error, card->place, "subcircuits nest over the limit of %d deep",
                           PXC_MAX_SUBCIRCUIT_DEPTH);
    if (!read_block(self, inner, depth + 1))
        return false;
    char *name = (char *)inner->header_fields.at[1].value;
    const pxc_block *first = g_hash_table_lookup(block->definitions, name);
    if (first && item.conditional)
        return pxc_fail_at(loader->error, card->place,
                           "an .if cannot choose between two .subckt %s; put the .if inside one",
                           name);
    if (first) {
        tell_of_second(self, first->header, card, name);
        return true;
    }
    g_hash_table_insert(block->definitions, name, inner);
    item.definition = inner;
    PXC_PUSH(loader->arena, block->items, item);
    return true;
}

/* Before anything is built from them. */
static bool check_counts(pxc_cards cards, pxc_error *error)
{
    size_t subcircuits = 0;
    size_t parameters = 0;
    size_t devices = 0;
    PXC_EACH (card, cards) {
        const bool is_header = pxc_card_is(card, ".subckt");
        const bool defines = is_header || g_str_has_prefix(card->name, ".param");
        subcircuits += is_header;
        devices += card->name[0] != '.';
        for (const char *at = card->text; defines && (at = strchr(at, '=')); at++)
            parameters++;
        if (subcircuits > MOST_SUBCIRCUITS || parameters > MOST_PARAMETERS ||
            devices > PXC_MAX_INSTANCES)
            return pxc_fail_at(
                error, card->place,
                "the netlist is over the limit of %d subcircuits, %d parameters or %d devices",
                MOST_SUBCIRCUITS, MOST_PARAMETERS, PXC_MAX_INSTANCES);
    }
    return true;
}

/* Takes cards from the next on, up to the block's .ends. */
static bool read_block(builder *self, pxc_block *block, size_t depth)
{
    pxc_error *error = self->loader->error;
    block->definitions = pxc_arena_map(self->loader->arena);
    block->params = pxc_arena_map(self->loader->arena);
    size_t open_ifs = 0;
    const pxc_card *outermost_if = NULL;
    bool closed = false;
    while (!closed && self->next < self->reading.cards.count) {
        pxc_card *card = &self->reading.cards.at[self->next++];
        pxc_values_mend(self->loader->arena, card);
        const pxc_item item = {.card = card, .conditional = open_ifs > 0};
        closed = pxc_word_among(card->name, ".ends .eom");
        if (closed && !block->parent)
            return pxc_fail_at(error, card->place, ".ends without a .subckt");
        if (!open_ifs && pxc_word_among(card->name, ".elseif .else .endif"))
            return pxc_fail_at(error, card->place, "%s without an .if", card->name);
        outermost_if = open_ifs ? outermost_if : card;
        open_ifs += pxc_card_is(card, ".if");
        open_ifs -= pxc_card_is(card, ".endif");
        if (!closed && !(pxc_card_is(card, ".subckt") ? add_subcircuit(self, block, item, depth)
                                                      : add_card(self, block, item)))
            return false;
    }
    if (open_ifs)
        return pxc_fail_at(error, outermost_if->place, "this .if has no .endif");
    return closed || !block->parent ||
           pxc_fail_at(error, block->header->place, "this .subckt has no .ends");
}

/* Like all else, these are left out unless they are used. */
static void add_ltspice_functions(builder *self)
{
    static const char *const functions[] = {".func mc(x,y) {unif(x,y)}",
                                            ".func flat(x) {aunif(0,x)}",
                                            ".func if(x,y,z) {ternary_fcn(x>0.5,y,z)}",
                                            ".func limit(x,y,z) {min(max(x,min(y,z)),max(y,z))}"};
    /* ngspice's PSpice dialect brings the last two itself. */
    const size_t count = G_N_ELEMENTS(functions) - (strstr(self->loader->behavior, "ps") ? 2 : 0);
    pxc_arena *arena = self->loader->arena;
    pxc_block *top = &self->netlist->top;
    for (size_t i = 0; i < count; i++) {
        const pxc_card whole_file = {.place = {self->netlist->file, 0}, .written = ""};
        bool defined = false;
        PXC_EACH (item, top->items)
            defined |= strncmp(item->card->text, functions[i], strcspn(functions[i], "(") + 1) == 0;
        if (!defined)
            PXC_PUSH(arena, top->items,
                     (pxc_item){.card = pxc_card_reword(arena, &whole_file, "%s", functions[i])});
    }
}

const pxc_field *pxc_netlist_callee(pxc_fields fields)
{
    return &fields.at[MAX(pxc_fields_positional(fields), 1) - 1];
}

bool pxc_block_knows_param(const pxc_block *block, const char *name)
{
    for (; block; block = block->parent)
        if (g_hash_table_contains(block->params, name) ||
            pxc_fields_find(block->header_fields, name))
            return true;
    return false;
}

const pxc_netlist *pxc_netlist_load(pxc_study *study, const pxc_source *file, pxc_node *bench,
                                    pxc_section_choice sections, pxc_error *error)
{
    pxc_arena *arena = study->arena;
    pxc_netlist *netlist = PXC_NEW(arena, pxc_netlist, 1);
    *netlist = (pxc_netlist){.file = file, .instances_by_path = pxc_arena_map(arena)};
    pxc_loader loader = {.study = study, .arena = arena, .error = error};
    builder self = {.loader = &loader, .netlist = netlist, .models = pxc_arena_map(arena)};
    if (!pxc_options_read_behavior(&loader, file) ||
        !pxc_cards_read(&loader, file, sections, &self.reading) ||
        !check_counts(self.reading.cards, error) || !read_block(&self, &netlist->top, 0))
        return NULL;
    if (loader.behavior && strstr(loader.behavior, "lt"))
        add_ltspice_functions(&self);
    if (!pxc_instances_list(&loader, netlist))
        return NULL;
    pxc_prune(arena, netlist, self.orders, bench);
    if (!pxc_vet(&loader, netlist) || !pxc_measures_read(&loader, netlist, self.orders, bench))
        return NULL;
    if (netlist->random && netlist->options.seed.source)
        pxc_loader_warn(&loader, netlist->options.seed,
                        "the netlist fixes the seed, which would make every sample the same; that "
                        "was left out, and the study's seed holds");
    netlist->behavior = loader.behavior;
    netlist->sections_chosen = self.reading.chosen;
    netlist->warnings = loader.warnings;
    return netlist;
}
