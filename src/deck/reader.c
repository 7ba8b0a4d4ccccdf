#include "deck/reader.h"

#include "base/limits.h"

#include <string.h>

typedef struct {
    pxc_study *study;
    pxc_cards *cards;
    pxc_error *error;
} reader;

static void cut_comment(char *line)
{
    bool quoted = false;
    for (char *at = line; *at; at++) {
        quoted ^= *at == '"';
        const bool after_space = at == line || at[-1] == ' ';
        if (!quoted &&
            (*at == ';' || (after_space && (*at == '$' || g_str_has_prefix(at, "//"))))) {
            *at = '\0';
            return;
        }
    }
}

/* Joins continuation lines and drops comments. The cards keep their letter case. */
static bool split_lines(reader *self, const pxc_source *file, bool has_title, pxc_cards *lines)
{
    pxc_arena *arena = self->study->arena;
    g_autoptr(GString) joined = g_string_new(NULL);
    pxc_place place = {file, 0};
    size_t number = 0;
    for (const char *at = file->text; *at;) {
        const size_t length = strcspn(at, "\n");
        if (length + joined->len > PXC_MAX_LINE_BYTES)
            return pxc_fail_at(self->error, (pxc_place){file, number + 1},
                               "the line is over the limit of %d bytes", PXC_MAX_LINE_BYTES);
        g_autofree char *line = g_strdelimit(g_strndup(at, length), "\t\f\v", ' ');
        at += length + (at[length] == '\n');
        number++;
        if (has_title && *g_strstrip(line)) {
            has_title = false;
            continue;
        }
        cut_comment(line);
        if (!*g_strstrip(line) || *line == '*')
            continue;
        if (*line == '+' && joined->len) {
            g_string_append_printf(joined, " %s", line + 1);
            continue;
        }
        if (joined->len)
            PXC_PUSH(arena, *lines, (pxc_card){pxc_arena_strdup(arena, joined->str), NULL, place});
        g_string_assign(joined, line);
        place.line = number;
    }
    if (joined->len)
        PXC_PUSH(arena, *lines, (pxc_card){pxc_arena_strdup(arena, joined->str), NULL, place});
    PXC_EACH (card, *lines)
        card->name = pxc_arena_lowercase(
            arena, pxc_arena_strndup(arena, card->text, strcspn(card->text, " (")));
    return true;
}

static bool keep(reader *self, pxc_card card)
{
    if (self->cards->count == PXC_MAX_NETLIST_LINES)
        return pxc_fail_at(self->error, card.place,
                           "the netlist is over the limit of %d lines, with all that it includes",
                           PXC_MAX_NETLIST_LINES);
    if (card.name[0] != '.' && !g_ascii_isalpha(card.name[0]))
        return pxc_fail_at(self->error, card.place, "\"%.60s\" is neither a device nor a dot card",
                           card.text);
    char *text = pxc_arena_strdup(self->study->arena, card.text);
    bool quoted = false;
    for (char *at = text; *at; at++) {
        quoted ^= *at == '"';
        *at = (char)(quoted ? *at : g_ascii_tolower(*at));
    }
    card.text = text;
    PXC_PUSH(self->study->arena, *self->cards, card);
    return true;
}

static bool read_file(reader *self, const pxc_source *file, const char *section, size_t depth,
                      pxc_place from);

static bool include(reader *self, const pxc_card *card, pxc_fields fields, size_t depth)
{
    pxc_arena *arena = self->study->arena;
    if (fields.count < 2)
        return pxc_fail_at(self->error, card->place, "%s needs a file name", card->name);
    if (depth == PXC_MAX_INCLUDE_DEPTH)
        return pxc_fail_at(self->error, card->place,
                           "the includes form a circle, or are over the limit of %d deep",
                           PXC_MAX_INCLUDE_DEPTH);
    const pxc_source *file = pxc_sources_read(self->study->sources, card->place,
                                              pxc_field_bare(arena, &fields.at[1]), self->error);
    const bool has_section = card->name[1] == 'l' && fields.count > 2;
    return file &&
           read_file(self, file, has_section ? fields.at[2].value : NULL, depth + 1, card->place);
}

/* With a section, takes only what lies between ".lib SECTION" and ".endl". */
static bool read_file(reader *self, const pxc_source *file, const char *section, size_t depth,
                      pxc_place from)
{
    pxc_cards lines = {0};
    if (!split_lines(self, file, depth == 0, &lines))
        return false;
    bool taking = !section;
    bool found = !section;
    bool in_control = false;
    PXC_EACH (card, lines) {
        const bool is_lib = g_str_has_prefix(card->name, ".lib");
        const bool is_include = is_lib || g_str_has_prefix(card->name, ".inc");
        const pxc_fields fields =
            is_include ? pxc_card_fields(self->study->arena, card) : (pxc_fields){0};
        if (in_control || g_str_has_prefix(card->name, ".control")) {
            if (!in_control)
                pxc_study_note(self->study, "%s:%zu: the .control block was left out", file->shown,
                               card->place.line);
            in_control = !g_str_has_prefix(card->name, ".endc");
        } else if (is_lib && fields.count == 2 && section) {
            taking = g_ascii_strcasecmp(fields.at[1].value, section) == 0;
            found |= taking;
        } else if (g_str_has_prefix(card->name, ".endl")) {
            taking = !section;
        } else if (pxc_card_is(card, ".end")) {
            if (depth == 0)
                break;
        } else if (taking &&
                   !(is_include ? include(self, card, fields, depth) : keep(self, *card))) {
            return false;
        }
    }
    return found || pxc_fail_at(self->error, from, "%s has no section %s", file->shown, section);
}

bool pxc_cards_read(pxc_study *study, const pxc_source *file, pxc_cards *cards, pxc_error *error)
{
    reader self = {study, cards, error};
    *cards = (pxc_cards){0};
    /* Of two definitions the first holds, so the study's models replace the netlist's own. */
    pxc_nodes models;
    if (!pxc_node_items(pxc_node_get(study->root, "models"), &models, error))
        return false;
    PXC_EACH (path, models) {
        const pxc_source *model = pxc_node_file(*path, study->sources, error);
        if (!model || !read_file(&self, model, NULL, 1, (*path)->place))
            return false;
    }
    return read_file(&self, file, NULL, 0, (pxc_place){0});
}
