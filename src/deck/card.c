#include "deck/card.h"

#include <string.h>

static const char separators[] = " ,";

/* What word processors, data sheets and LTspice put in, and what ngspice knows it by. */
static const struct {
    const char *written, *meant;
} spellings[] = {{"\xc2\xb5", "u"},     {"\xce\xbc", "u"},      {"\xc2\xa0", " "},
                 {"\xe2\x80\xaf", " "}, {"\xe2\x88\x92", "-"},  {"\xe2\x80\x93", "-"},
                 {"\xc2\xa7", ""},      {"\xe2\x84\xa6", ""},   {"\xce\xa9", ""},
                 {"\xef\xbb\xbf", ""},  {"\xe2\x80\x8b", ""},   {"\xe2\x80\x98", "'"},
                 {"\xe2\x80\x99", "'"}, {"\xe2\x80\x9c", "\""}, {"\xe2\x80\x9d", "\""}};

/* Returns how many bytes it took. No spelling is longer than what it replaces. */
static size_t respell(const char *from, char **to)
{
    for (size_t i = 0; (*from & 0x80) && i < G_N_ELEMENTS(spellings); i++) {
        const size_t length = strlen(spellings[i].written);
        if (strncmp(from, spellings[i].written, length) == 0) {
            *to = g_stpcpy(*to, spellings[i].meant);
            return length;
        }
    }
    *(*to)++ = (char)(g_ascii_iscntrl(*from) ? ' ' : g_ascii_tolower(*from));
    return 1;
}

pxc_card pxc_card_make(pxc_arena *arena, const char *written, pxc_place place)
{
    g_autofree char *spelt = g_malloc0(strlen(written) + 1);
    char *to = spelt;
    for (const char *from = written; *from;)
        from += respell(from, &to);
    const char *text =
        strcmp(g_strstrip(spelt), written) == 0 ? written : pxc_arena_strdup(arena, spelt);
    const char *glued = strstr(text, " params:");
    const int stem = glued ? (int)(glued - text) + (int)strlen(" params:") : 0;
    if (glued && text[stem] != ' ')
        text = pxc_arena_printf(arena, "%.*s %s", stem, text, text + stem);
    return (pxc_card){.text = text,
                      .name = pxc_arena_strndup(arena, text, strcspn(text, " (=")),
                      .place = place,
                      .written = written};
}

pxc_card *pxc_card_reword(pxc_arena *arena, const pxc_card *card, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    pxc_card *made = PXC_NEW(arena, pxc_card, 1);
    *made = pxc_card_make(arena, pxc_arena_strdup(arena, text), card->place);
    made->written = card->written;
    made->respelt = card->respelt;
    made->is_command = card->is_command;
    return made;
}

const char *pxc_card_rest(const pxc_card *card)
{
    const char *rest = card->text + strlen(card->name);
    return rest + strspn(rest, " ");
}

/* An "=" that is no part of a comparison. */
static bool assigns(const char *text, size_t at)
{
    return text[at] == '=' && text[at + 1] != '=' && !(at && strchr("=<>!", text[at - 1]));
}

static size_t word_end(const char *text, size_t at, bool stop_at_equals)
{
    size_t depth = 0;
    char quote = '\0';
    for (; text[at]; at++) {
        const char letter = text[at];
        if (quote)
            quote = (char)(letter == quote ? '\0' : quote);
        else if (letter == '\'' || letter == '"')
            quote = letter;
        else if (letter == '(' || letter == '{')
            depth++;
        else if (letter == ')' || letter == '}')
            depth -= depth > 0;
        else if (!depth && (strchr(separators, letter) || (stop_at_equals && assigns(text, at))))
            break;
    }
    return at;
}

pxc_fields pxc_card_fields(pxc_arena *arena, const pxc_card *card)
{
    const char *text = card->text;
    const bool is_param = pxc_card_is(card, ".param");
    pxc_fields fields = {0};
    size_t at = 0;
    while (text[at += strspn(text + at, separators)]) {
        pxc_field field = {.span = {at, word_end(text, at, true)}};
        const size_t next = field.span.end + strspn(text + field.span.end, " ");
        if (assigns(text, next)) {
            field.key = pxc_arena_strndup(arena, text + at, field.span.end - at);
            field.span.start = next + 1 + strspn(text + next + 1, " ");
            field.span.end = word_end(text, field.span.start, false);
        }
        at = field.span.end;
        /* In ".param a = 1 + b", a value runs on to the next name. */
        if (is_param && !field.key && fields.count > 1)
            fields.at[fields.count - 1].span.end = field.span.end;
        else
            PXC_PUSH(arena, fields, field);
    }
    PXC_EACH (field, fields)
        field->value =
            pxc_arena_strndup(arena, text + field->span.start, field->span.end - field->span.start);
    return fields;
}

const pxc_field *pxc_fields_find(pxc_fields fields, const char *key)
{
    for (size_t i = fields.count; i-- > 0;)
        if (fields.at[i].key && strcmp(fields.at[i].key, key) == 0)
            return &fields.at[i];
    return NULL;
}

size_t pxc_fields_positional(pxc_fields fields)
{
    size_t count = 0;
    while (count < fields.count && !fields.at[count].key &&
           strcmp(fields.at[count].value, "params:") != 0)
        count++;
    return count;
}

const char *pxc_field_bare(pxc_arena *arena, const pxc_field *field)
{
    char *bare = pxc_arena_strdup(arena, field->value);
    char *to = bare;
    const size_t length = strlen(bare);
    const bool wrapped = length >= 2 && strpbrk(field->value + 1, "{'") == NULL && *bare == '{';
    for (const char *from = field->value; *from; from++) {
        if (*from == '{' || *from == '}') {
            if (!wrapped)
                *to++ = *from == '{' ? '(' : ')';
        } else if (*from != '\'' && *from != '"') {
            *to++ = *from;
        }
    }
    *to = '\0';
    return g_strstrip(bare);
}

bool pxc_card_is(const pxc_card *card, const char *name)
{
    return strcmp(card->name, name) == 0;
}

bool pxc_word_among(const char *word, const char *words)
{
    const size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return !strchr(word, ' ');
    return false;
}
