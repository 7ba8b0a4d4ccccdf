#include "base/table_records.h"

#include "base/table_cell.h"

#include <csv.h>
#include <string.h>

typedef struct {
    pxc_arena *arena;
    pxc_records records;
    pxc_record current;
    bool open; /* the current record has begun and not ended */
    bool after_gap;
} splitter;

static size_t invisible_length(const char *at)
{
    static const char *const blanks[] = {" ", "\t", "\n", "\u00a0", "\u200b", "\ufeff", "\u3000"};
    for (size_t i = 0; !g_ascii_isgraph(*at) && i < G_N_ELEMENTS(blanks); i++)
        if (g_str_has_prefix(at, blanks[i]))
            return strlen(blanks[i]);
    return 0;
}

static const char *trim(char *cell)
{
    while (invisible_length(cell))
        cell += invisible_length(cell);
    char *end = cell;
    for (char *at = cell; *at;) {
        const size_t skipped = invisible_length(at);
        at += MAX(skipped, 1);
        end = skipped ? end : at;
    }
    *end = '\0';
    /* Spreadsheets are told to keep a cell as it is by ="...". */
    if (g_str_has_prefix(cell, "=\"") && end - cell > 2 && end[-1] == '"') {
        end[-1] = '\0';
        cell += 2;
    }
    return cell;
}

static void on_cell(void *text, size_t length, void *user)
{
    splitter *self = user;
    PXC_PUSH(self->arena, self->current.cells,
             trim(pxc_arena_strndup(self->arena, length ? text : "", length)));
}

void pxc_record_count(pxc_record *record)
{
    record->width = record->filled = record->numbers = 0;
    record->first_number = PXC_NONE;
    for (size_t i = 0; i < record->cells.count; i++) {
        if (!*record->cells.at[i])
            continue;
        record->width = i + 1;
        record->filled++;
        if (pxc_cell_is_number(record->cells.at[i]) && !record->numbers++)
            record->first_number = i;
    }
}

/* Blanks also part a name from its unit, as in "Vg (V)". */
static void rejoin_units(pxc_arena *arena, pxc_names *cells)
{
    size_t kept = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const char *cell = cells->at[i];
        if (kept && (*cell == '(' || *cell == '[') && !strchr("([", *cells->at[kept - 1]))
            cells->at[kept - 1] = pxc_arena_printf(arena, "%.200s %s", cells->at[kept - 1], cell);
        else
            cells->at[kept++] = cell;
    }
    cells->count = kept;
}

static void on_record(int terminator, void *user)
{
    (void)terminator;
    splitter *self = user;
    if (self->records.separator == ' ')
        rejoin_units(self->arena, &self->current.cells);
    pxc_record_count(&self->current);
    self->current.after_gap = self->after_gap;
    /* A spreadsheet puts quotes around a comment that holds the separator. */
    self->current.comment |=
        self->current.filled == 1 && g_str_has_prefix(self->current.text, "\"#");
    if (self->current.filled)
        PXC_PUSH(self->arena, self->records.all, self->current);
    self->after_gap = !self->current.filled;
    self->open = false;
}

static size_t comment_mark(const char *line, char separator)
{
    const size_t indent = strspn(line, " ");
    const size_t mark = strspn(line + indent, separator == ';' ? "#%*!" : "#%*!;");
    if (g_str_has_prefix(line + indent, "//"))
        return indent + 2;
    /* "#3,0.5" is a row of the device #3, and "#N/A" a missing value. */
    const size_t number = strspn(line + indent + mark, "0123456789");
    const bool label = mark == 1 && line[indent] == '#' && number && separator != ' ' &&
                       line[indent + mark + number] == separator;
    const bool starred = mark && line[indent] == '*' && line[indent + mark] > ' '; /* *label* */
    return mark && !label && !starred && !g_str_has_prefix(line + indent, "#N/A") ? indent + mark
                                                                                  : 0;
}

static void squeeze(char *line)
{
    char *to = line;
    bool quoted = false;
    for (const char *from = g_strstrip(g_strdelimit(line, "\t", ' ')); *from; from++) {
        quoted ^= *from == '"';
        if (quoted || *from != ' ' || from[1] != ' ')
            *to++ = *from;
    }
    *to = '\0';
}

/* Lines that only rule a table off: "-----" or "|---|---|". */
static bool is_rule(const char *line)
{
    return !line[strspn(line, "-=_+|: \t")] && (strstr(line, "---") || strstr(line, "==="));
}

static int is_padding(unsigned char letter)
{
    return letter == ' ';
}

static int is_never_padding(unsigned char letter)
{
    (void)letter;
    return 0;
}

static void take_line(splitter *self, struct csv_parser *parser, char *line, size_t number)
{
    const char separator = self->records.separator;
    if (!self->open) {
        if (is_rule(line))
            return;
        const size_t mark = comment_mark(line, separator);
        self->current = (pxc_record){
            .text = pxc_arena_strdup(self->arena, line), .line = number, .comment = mark > 0};
        self->open = true;
        line += mark;
    }
    if (separator == ' ')
        squeeze(line);
    csv_parse(parser, line, strlen(line), on_cell, on_record, self);
    csv_parse(parser, "\n", 1, on_cell, on_record, self);
    if (self->open && self->current.comment)
        csv_fini(parser, on_cell, on_record, self);
}

pxc_records pxc_records_split(pxc_arena *arena, const char *text, char separator)
{
    splitter self = {.arena = arena, .records.separator = separator};
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, separator == '\n' ? '\0' : (unsigned char)separator);
    csv_set_space_func(&parser, separator == ' ' ? is_never_padding : is_padding);
    for (size_t number = 1; *text; number++) {
        const size_t length = strcspn(text, "\n");
        g_autofree char *line = g_strndup(text, length);
        take_line(&self, &parser, line, number);
        text += length + (text[length] == '\n');
    }
    self.records.open_quote_line = self.open ? self.current.line : 0;
    csv_free(&parser);
    return self.records;
}
