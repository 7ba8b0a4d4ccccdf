#include "deck/card.h"

#include <string.h>

static const char separators[] = " ,";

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
        else if (!depth && (strchr(separators, letter) || (stop_at_equals && letter == '=')))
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
        if (text[next] == '=') {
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
