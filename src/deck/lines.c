#include "deck/lines.h"

#include "base/limits.h"

#include <string.h>

typedef struct {
    pxc_loader *loader;
    pxc_cards cards;
    GString *joined;   /* the card so far */
    pxc_place place;   /* where it began */
    pxc_place control; /* of the open .control block; no source if there is none */
} splitter;

static bool starts_with(const char *line, const char *word)
{
    return g_ascii_strncasecmp(line, word, strlen(word)) == 0;
}

static void cut_comment(const splitter *self, char *line)
{
    /* Commands have variables, paths may start with one, and PSpice has nodes like $N_01. */
    const char *behavior = self->loader->behavior;
    const bool names_a_file = starts_with(line, ".lib") || starts_with(line, ".inc");
    const bool pspice = behavior && (strstr(behavior, "ps") || strstr(behavior, "lt"));
    bool quoted = false;
    for (char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (quoted || !strchr(";$/", *at))
            continue;
        const bool starts_word = at == line || at[-1] == ' ';
        const bool in_use =
            *at == '$' && at[1] > ' ' &&
            (self->control.source || pspice || (names_a_file && at[strcspn(at, "/ ")] == '/'));
        if (*at == ';' || (starts_word && !in_use && (*at == '$' || at[1] == '/'))) {
            *at = '\0';
            return;
        }
    }
}

bool pxc_lines_fail_too_many(pxc_error *error, pxc_place place)
{
    return pxc_fail_at(error, place,
                       "the netlist, with all that it includes, is over the limit of %d lines or "
                       "%d MiB",
                       PXC_MAX_NETLIST_LINES, PXC_MAX_FILE_BYTES >> 20);
}

static void end_card(splitter *self)
{
    pxc_arena *arena = self->loader->arena;
    if (!self->joined->len)
        return;
    pxc_card card = pxc_card_make(arena, pxc_arena_strdup(arena, self->joined->str), self->place);
    card.is_command = self->control.source;
    if (*card.text)
        PXC_PUSH(arena, self->cards, card);
    g_string_truncate(self->joined, 0);
}

static bool take_line(splitter *self, char *line, pxc_place place)
{
    cut_comment(self, line);
    if (!*g_strchomp(line) || *line == '*' || (*line == '#' && self->control.source))
        return true;
    /* HSPICE continues a line that ends in two backslashes. */
    const bool announced =
        self->joined->len > 2 && strcmp(self->joined->str + self->joined->len - 2, "\\\\") == 0;
    if (announced)
        g_string_truncate(self->joined, self->joined->len - 2);
    if (self->joined->len && (*line == '+' || announced)) {
        g_string_append(g_string_append_c(self->joined, ' '), line + (*line == '+'));
        return true;
    }
    end_card(self);
    /* ngspice matches these two by their start. */
    if (starts_with(line, ".control") || starts_with(line, ".endc")) {
        self->control = starts_with(line, ".control") ? place : (pxc_place){0};
        return true;
    }
    g_string_assign(self->joined, line);
    self->place = place;
    return self->cards.count < PXC_MAX_NETLIST_LINES ||
           pxc_lines_fail_too_many(self->loader->error, place);
}

static bool split(splitter *self, const pxc_source *file, pxc_card *title)
{
    pxc_arena *arena = self->loader->arena;
    pxc_error *error = self->loader->error;
    g_autoptr(GString) buffer = g_string_new(NULL);
    pxc_place place = {file, 0};
    for (const char *at = file->text; *at;) {
        const size_t length = strcspn(at, "\n");
        const size_t indent = strspn(at, " \t\f\v");
        const size_t continued =
            at[indent] == '+' || at[length - !!length] == '\\' ? self->joined->len : 0;
        place.line++;
        if (length + continued > PXC_MAX_LINE_BYTES)
            return pxc_fail_at(error, place, "the line is over the limit of %d bytes",
                               PXC_MAX_LINE_BYTES);
        const char *start = at + indent;
        at += length + (at[length] == '\n');
        if (length == indent || (*start == '*' && !title))
            continue;
        g_string_append_len(g_string_truncate(buffer, 0), start, (gssize)(length - indent));
        g_strdelimit(buffer->str, "\t\f\v", ' ');
        /* No title starts with a dot: the line was meant as a card. */
        if (title && *start != '.')
            *title = pxc_card_make(arena, pxc_arena_strdup(arena, buffer->str), place);
        else if (!take_line(self, buffer->str, place))
            return false;
        title = NULL;
    }
    end_card(self);
    return !self->control.source || pxc_fail_at(error, self->control, "this .control has no .endc");
}

pxc_names pxc_lines_arguments(pxc_arena *arena, const pxc_card *card)
{
    pxc_names words = {0};
    const char *at = card->written + strcspn(card->written, " ");
    while (*(at += strspn(at, " "))) {
        const bool quoted = *at == '"' || *at == '\'';
        const char end[] = {(char)(quoted ? *at : ' '), '\0'};
        const size_t length = strcspn(at += quoted, end);
        PXC_PUSH(arena, words, pxc_arena_strndup(arena, at, length));
        at += length + (at[length] != '\0');
    }
    return words;
}

/* ".lib NAME" opens a section if an .endl closes it. Else it includes a file, as in LTspice. */
static bool find_sections(pxc_loader *loader, pxc_cards cards, pxc_lines *lines)
{
    pxc_arena *arena = loader->arena;
    size_t taken = 0;
    size_t opened = PXC_NONE;
    for (size_t i = 0; i < cards.count; i++) {
        const pxc_card *card = &cards.at[i];
        if (pxc_card_is(card, ".lib") && !strchr(pxc_card_rest(card), ' ') &&
            (opened == PXC_NONE || !strchr(pxc_card_rest(card), '.')))
            opened = i;
        if (!pxc_card_is(card, ".endl"))
            continue;
        if (opened == PXC_NONE)
            return pxc_fail_at(loader->error, card->place, ".endl without a .lib");
        for (; taken < opened; taken++)
            PXC_PUSH(arena, lines->outside, cards.at[taken]);
        pxc_cards *section = PXC_NEW(arena, pxc_cards, 1);
        *section = (pxc_cards){cards.at + opened + 1, i - opened - 1};
        const pxc_field header = {.value = pxc_card_rest(&cards.at[opened])};
        const char *name = pxc_field_bare(arena, &header);
        if (!g_hash_table_contains(lines->sections, name)) {
            g_hash_table_insert(lines->sections, (char *)name, section);
            PXC_PUSH(arena, lines->section_names, name);
        }
        taken = i + 1;
        opened = PXC_NONE;
    }
    if (!taken)
        lines->outside = cards;
    for (size_t i = taken; taken && i < cards.count; i++)
        PXC_PUSH(arena, lines->outside, cards.at[i]);
    return true;
}

const pxc_lines *pxc_lines_read(pxc_loader *loader, const pxc_source *file, bool has_title)
{
    GHashTable *parsed = loader->study->sources->parsed;
    const char *key = pxc_arena_printf(loader->arena, "%d %s %s", has_title,
                                       loader->behavior ? loader->behavior : "", file->name);
    pxc_lines *lines = g_hash_table_lookup(parsed, key);
    if (lines)
        return lines;
    lines = PXC_NEW(loader->arena, pxc_lines, 1);
    lines->sections = pxc_arena_map(loader->arena);
    g_autoptr(GString) joined = g_string_new(NULL);
    splitter self = {.loader = loader, .joined = joined};
    if (!split(&self, file, has_title ? &lines->title : NULL) ||
        !find_sections(loader, self.cards, lines))
        return NULL;
    g_hash_table_insert(parsed, (char *)key, lines);
    return lines;
}
