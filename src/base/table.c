#include "base/table.h"

#include "base/table_cell.h"
#include "base/table_layout.h"

#include <math.h>
#include <string.h>

enum {
    MOST_COLUMNS = 10000,
    MOST_CELLS_IN_LINE = 10 * MOST_COLUMNS, /* spreadsheets pad their rows */
    MOST_HEADERS = 1000,
    MOST_LINES = 1 << 20,
    MOST_CELLS = 5000000
};

typedef struct {
    pxc_arena *arena;
    const pxc_source *source;
    bool curves;
    pxc_table_options options;
    pxc_records records;
    pxc_table_layout layout;
    size_t cells;    /* of the tables so far */
    bool has_commas; /* in its numbers */
    pxc_names remarks;
    pxc_error *error;
} reader;

static const struct {
    char letter;
    const char *name;
} separators[] = {{'\t', "separated by tabs"},  {';', "separated by semicolons"},
                  {'|', "separated by bars"},   {',', "separated by commas"},
                  {' ', "separated by spaces"}, {'\n', "one column"}};

static pxc_table_layout lay_out(const reader *self, pxc_arena *arena, pxc_records *records)
{
    return self->curves ? pxc_layout_of_curves(arena, records, self->options.headings)
                        : pxc_layout_of_table(arena, records);
}

/* Numbers count for a separator. Numbers still stuck together, and ragged rows, count against. */
static double merit_of_row(const pxc_record *row, const pxc_record *header)
{
    double merit = (double)row->numbers + (row->filled > 1 ? 0.01 : 0);
    PXC_EACH (cell, row->cells)
        if (strpbrk(*cell, ";|\t, ") && !(*cell)[strspn(*cell, "0123456789.,;|eE+- \t")] &&
            !pxc_cell_is_number(*cell))
            merit -= 2;
    if (header && (row->width > header->cells.count || row->cells.count < header->width))
        merit = fmin(merit, (double)header->filled) * 0.4;
    return merit;
}

static char find_separator(const reader *self)
{
    const char *text = self->source->text;
    if (g_ascii_strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr("\t;|, ", text[4]))
        return text[4];
    char best = ',';
    double most = -INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(separators); i++) {
        const char letter = separators[i].letter;
        g_autofree char *sample = pxc_records_sample(text, letter, MOST_LINES);
        const bool occurs = strchr(sample, letter) || (letter == ' ' && strchr(sample, '\t'));
        if (!occurs || (letter == '\n' && self->curves))
            continue;
        g_autoptr(pxc_arena) arena = pxc_arena_new();
        pxc_records records = pxc_records_split(arena, sample, letter);
        const pxc_table_layout layout = lay_out(self, arena, &records);
        double merit = 0;
        PXC_EACH (block, layout.blocks)
            PXC_EACH (row, block->rows)
                merit += merit_of_row(*row, block->header);
        if (merit > most) {
            most = merit;
            best = letter;
        }
    }
    return best;
}

static char declared_decimal(const reader *self)
{
    PXC_EACH (note, self->layout.others) {
        if (strcasestr((*note)->text, "decimal: comma"))
            return ',';
        if (strcasestr((*note)->text, "decimal: point"))
            return '.';
    }
    return self->options.decimal;
}

static bool settle_decimal(reader *self)
{
    struct {
        const char *cell;
        size_t line;
    } seen[PXC_MARKS_COUNT] = {0};
    PXC_EACH (block, self->layout.blocks) {
        PXC_EACH (row, block->rows) {
            PXC_EACH (cell, (*row)->cells) {
                const pxc_marks marks = pxc_cell_marks(*cell);
                if (marks == PXC_MARKS_NONE || seen[marks].cell || !pxc_cell_is_number(*cell))
                    continue;
                seen[marks].line = (*row)->line;
                seen[marks].cell = *cell;
            }
        }
    }
    const char separator = self->records.separator;
    const bool points = seen[PXC_MARKS_POINT].cell || seen[PXC_MARKS_SURE_POINT].cell;
    const bool commas = seen[PXC_MARKS_COMMA].cell || seen[PXC_MARKS_SURE_COMMA].cell;
    self->has_commas = commas || seen[PXC_MARKS_LOOSE_COMMA].cell;
    if ((self->options.decimal = declared_decimal(self)))
        return true;
    /* Semicolons are what spreadsheets separate with where the comma is the decimal mark. */
    const bool comma = !points && (commas || (separator == ';' && self->has_commas));
    self->options.decimal = comma ? ',' : '.';
    pxc_marks open = PXC_MARKS_NONE;
    if (seen[PXC_MARKS_LOOSE_POINT].cell && self->has_commas && !points &&
        !seen[PXC_MARKS_SURE_COMMA].cell)
        open = PXC_MARKS_LOOSE_POINT;
    else if (seen[PXC_MARKS_LOOSE_COMMA].cell && !comma && !seen[PXC_MARKS_SURE_POINT].cell &&
             (!points || commas || separator == ';'))
        open = PXC_MARKS_LOOSE_COMMA;
    return open == PXC_MARKS_NONE ||
           pxc_fail_at(self->error, (pxc_place){self->source, seen[open].line},
                       "\"%s\" may have a decimal mark or a mark for thousands; %sadd the line "
                       "\"# decimal: comma\" or \"# decimal: point\" to the file",
                       seen[open].cell, self->curves ? "give --decimal comma or point, or " : "");
}

static void remark(reader *self, const char *text)
{
    if (self->remarks.count < 12 && pxc_names_find(self->remarks, text) == PXC_NONE)
        PXC_PUSH(self->arena, self->remarks, text);
}

static const char *cell_at(const pxc_record *record, size_t position)
{
    return record && position < record->cells.count ? record->cells.at[position] : "";
}

/* NULL for a heading that has one unit in it and another under it. */
static const char *join_unit(const reader *self, const pxc_table_block *block, const char *name,
                             const char *below)
{
    const char *bracketed =
        strchr("([", *below) ? below : pxc_arena_printf(self->arena, "(%s)", below);
    pxc_unit own;
    pxc_unit other;
    pxc_unit_split(self->arena, name, false, &own);
    pxc_unit_split(self->arena, bracketed, false, &other);
    if (!own.base || !other.base)
        return pxc_arena_printf(self->arena, "%s %s", name, bracketed);
    if (strcmp(bracketed, "(-)") == 0 || (strcmp(own.base, other.base) == 0 &&
                                          own.scale == other.scale && own.offset == other.offset))
        return name;
    pxc_fail_at(self->error, (pxc_place){self->source, block->units->line},
                "\"%.40s\" has the unit \"%.40s\" under it; keep one of the two", name, below);
    return NULL;
}

static const char *heading_at(const reader *self, const pxc_table_block *block, size_t position,
                              size_t unnamed)
{
    if (self->options.columns.count)
        return self->options.columns.at[position];
    const char *name = position < unnamed ? "" : cell_at(block->header, position - unnamed);
    const char *unit = position < unnamed ? "" : cell_at(block->units, position - unnamed);
    if (g_ascii_strncasecmp(name, "unnamed: ", 9) == 0)
        return "";
    return *unit ? join_unit(self, block, name, unit) : name;
}

static bool has_capital_milli(const char *cell, double value)
{
    const char *suffix = strchr(cell, 'M');
    return suffix && suffix == cell + strspn(cell, "+-0123456789.,eE ") &&
           g_ascii_strncasecmp(suffix, "meg", 3) != 0 &&
           fabs(value) < fabs(g_ascii_strtod(cell, NULL));
}

static pxc_table_column take_column(reader *self, const pxc_table_block *block, size_t position,
                                    const char *heading)
{
    pxc_unit unit;
    const char *name = pxc_unit_split(self->arena, heading, self->curves, &unit);
    pxc_table_column column = {.name = pxc_arena_lowercase(self->arena, name),
                               .cells = PXC_NEW(self->arena, const char *, block->rows.count),
                               .heading = heading,
                               .unit = unit.base,
                               .first_text = PXC_NONE};
    double *value = PXC_NEW(self->arena, double, block->rows.count);
    size_t numbers = 0;
    size_t words = 0;
    for (size_t row = 0; row < block->rows.count; row++) {
        const char *cell = column.cells[row] = cell_at(block->rows.at[row], position);
        if (pxc_cell_number(cell, self->options.decimal, unit, &value[row])) {
            numbers++;
            if (has_capital_milli(cell, value[row]))
                remark(self, "M is a thousandth, as in SPICE");
            continue;
        }
        value[row] = NAN;
        words += *cell != '\0';
        if (column.first_text == PXC_NONE && !pxc_cell_is_missing(cell, self->curves))
            column.first_text = row;
    }
    if (column.first_text != PXC_NONE && numbers > words)
        remark(self,
               pxc_arena_printf(self->arena, "\"%.40s\" taken as labels, for the text on line %zu",
                                name, block->rows.at[column.first_text]->line));
    if (column.first_text != PXC_NONE)
        return column;
    column.value = value;
    for (size_t row = 0; words && row < block->rows.count; row++)
        column.cells[row] = isnan(value[row]) ? "" : column.cells[row];
    if (words)
        remark(self, pxc_arena_printf(self->arena,
                                      "cells of \"%.40s\" without a value taken as empty", name));
    if (numbers && unit.base && (unit.scale != 1 || unit.offset != 0))
        remark(self, pxc_arena_printf(self->arena, "\"%.40s\" converted to %s", heading,
                                      *unit.base ? unit.base : "a fraction"));
    return column;
}

static bool is_blank(const pxc_table_column *column, size_t rows)
{
    for (size_t row = 0; row < rows; row++)
        if (*column->cells[row])
            return false;
    return true;
}

static bool counts_rows(const pxc_table_column *column, size_t rows)
{
    for (size_t row = 0; column->value && row < rows; row++)
        if (column->value[row] != (double)row + (column->value[0] == 1))
            return false;
    return column->value;
}

/* Gives the count of columns, and how many at the left the header leaves out. */
static bool measure_block(reader *self, const pxc_table_block *block, size_t *width,
                          size_t *unnamed)
{
    const pxc_record *first = block->rows.at[0];
    const pxc_record *header = block->header;
    *width = header ? header->width : first->width;
    *unnamed = header && block->rows.count > 1;
    PXC_EACH (row, block->rows)
        *unnamed &= (*row)->width == *width + 1 && header && header->cells.count == *width;
    /* Only row numbers or names go without a heading; else a decimal comma has split a cell. */
    const char *lead = cell_at(first, 0);
    *unnamed &= !pxc_cell_is_number(lead) || strcmp(lead, "0") == 0 || strcmp(lead, "1") == 0;
    *width += *unnamed;
    PXC_EACH (each, block->rows) {
        const pxc_record *row = *each;
        const bool padded =
            header ? row->width <= header->cells.count : row->width <= first->cells.count;
        *width = self->curves && padded ? MAX(*width, row->width) : *width;
        if (row->width > *width ||
            (row->cells.count < *width && (!self->curves || (self->records.separator == ' '))))
            return pxc_fail_at(self->error, (pxc_place){self->source, row->line},
                               "this row has %zu cells and line %zu has %zu; %s", row->cells.count,
                               header ? header->line : first->line, *width,
                               row->width > *width
                                   ? "put quotes around a cell that holds the separator"
                                   : "fill it in, or start it with # to leave it out");
    }
    self->cells += *width * block->rows.count;
    if (*width > MOST_COLUMNS || self->cells > MOST_CELLS)
        return pxc_fail_at(self->error, (pxc_place){self->source, 0},
                           "the table is over the limit of %d columns or %d cells", MOST_COLUMNS,
                           MOST_CELLS);
    return !self->options.columns.count || self->options.columns.count == *width ||
           pxc_fail_at(
               self->error, (pxc_place){self->source, first->line},
               "there are %zu columns, and --columns names %zu; write - for one to leave out",
               *width, self->options.columns.count);
}

static bool take_table(reader *self, const pxc_table_block *block, pxc_table *table)
{
    size_t width = 0;
    size_t unnamed = 0;
    if (!measure_block(self, block, &width, &unnamed))
        return false;
    size_t *lines = PXC_NEW(self->arena, size_t, block->rows.count);
    for (size_t row = 0; row < block->rows.count; row++)
        lines[row] = block->rows.at[row]->line;
    table->rows = block->rows.count;
    table->lines = lines;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t position = 0; position < width; position++) {
        const char *heading = heading_at(self, block, position, unnamed);
        if (!heading)
            return false;
        pxc_table_column column = take_column(self, block, position, heading);
        if (!*column.heading && is_blank(&column, table->rows))
            continue;
        /* In a wide layout of curves, the unnamed column is the swept voltage. */
        if (!*column.heading && block->header && !block->header->numbers &&
            width > (self->curves ? 2 : 1) && !table->columns.count &&
            counts_rows(&column, table->rows)) {
            remark(self, "the unnamed column of row numbers left out");
            continue;
        }
        if (!self->curves && !*column.name)
            column.name = pxc_arena_printf(self->arena, "column%zu", position + 1);
        if (!self->curves && !g_hash_table_add(names, (char *)column.name))
            return pxc_fail_at(self->error, (pxc_place){self->source, block->header->line},
                               "two columns are called \"%s\"; rename one", column.name);
        PXC_PUSH(self->arena, table->columns, column);
    }
    return true;
}

static const char *describe(const reader *self)
{
    size_t rows = 0;
    PXC_EACH (block, self->layout.blocks)
        rows += block->rows.count;
    g_autoptr(GString) out = g_string_new(NULL);
    g_string_printf(out, "%s: %zu row%s, %s", self->source->shown, rows, rows == 1 ? "" : "s",
                    self->source->encoding);
    for (size_t i = 0; i < G_N_ELEMENTS(separators); i++)
        if (separators[i].letter == self->records.separator)
            g_string_append_printf(out, ", %s", separators[i].name);
    if (self->has_commas)
        g_string_append(out, self->options.decimal == ',' ? ", decimal commas"
                                                          : ", commas between thousands");
    if (self->layout.analyzer)
        g_string_append(out, ", an EasyEXPERT export");
    const pxc_table_block *first = &self->layout.blocks.at[0];
    if (!first->header)
        g_string_append_printf(out, ", no header, rows from line %zu", first->rows.at[0]->line);
    else if (first->header->line > 1)
        g_string_append_printf(out, ", header on line %zu", first->header->line);
    const pxc_record_list last = self->layout.blocks.at[self->layout.blocks.count - 1].rows;
    size_t between = 0;
    const pxc_record *footer = NULL;
    PXC_EACH (other, self->layout.others) {
        const bool after = (*other)->line > last.at[last.count - 1]->line;
        between += !after && (*other)->line > first->rows.at[0]->line;
        footer = !footer && after && !(*other)->comment ? *other : footer;
    }
    if (between)
        g_string_append_printf(out, "; %zu line%s of text among the rows", between,
                               between > 1 ? "s" : "");
    if (footer)
        g_string_append_printf(out, "; a footer from line %zu (\"%.40s\")", footer->line,
                               footer->text);
    PXC_EACH (text, self->remarks)
        g_string_append_printf(out, "; %s", *text);
    return pxc_arena_adopt(self->arena, g_utf8_make_valid(out->str, -1), g_free);
}

static size_t count_separators(const char *at, const char *end, char separator)
{
    size_t count = 0;
    if (separator == ' ')
        for (; at < end; at++)
            count += g_ascii_isspace(*at) && !g_ascii_isspace(at[1]);
    else
        for (; at < end; at++)
            count += *at == separator;
    return count;
}

/* Before the split, which takes some 50 times the text's size if the cells are short. */
static bool check_size(const reader *self, char separator)
{
    size_t lines = 0;
    size_t cells = 0;
    for (const char *at = self->source->text; *at && lines <= MOST_LINES && cells <= MOST_CELLS;) {
        const char *end = strchrnul(at, '\n');
        const size_t in_line = count_separators(at, end, separator);
        if (in_line > MOST_CELLS_IN_LINE)
            return pxc_fail_at(self->error, (pxc_place){self->source, lines + 1},
                               "the line is over the limit of %d columns", MOST_COLUMNS);
        const bool ends = *end == '\n';
        lines += ends;
        cells += in_line + ends;
        at = end + ends;
    }
    return (lines <= MOST_LINES && cells <= MOST_CELLS) ||
           pxc_fail_at(
               self->error, (pxc_place){self->source, 0},
               "the file is over the limit of %d lines or %d cells; split it, or keep fewer points",
               MOST_LINES, MOST_CELLS);
}

static bool read_tables(reader *self, pxc_table_list *tables)
{
    const char separator = find_separator(self);
    if (!check_size(self, separator))
        return false;
    self->records = pxc_records_split(self->arena, self->source->text, separator);
    if (self->records.open_quote_line)
        return pxc_fail_at(self->error, (pxc_place){self->source, self->records.open_quote_line},
                           "a quote opens here and never closes");
    self->layout = lay_out(self, self->arena, &self->records);
    *tables = (pxc_table_list){.none = !self->layout.blocks.count};
    if (tables->none)
        return pxc_fail_at(
            self->error, (pxc_place){self->source, 0}, "%s",
            self->curves ? "there are no curves in it, which need three rows of numbers or more"
                         : "a table needs a header and at least one row");
    if (self->layout.blocks.count > MOST_HEADERS)
        return pxc_fail_at(self->error, (pxc_place){self->source, 0},
                           "the file is over the limit of %d headers; split it", MOST_HEADERS);
    if (!settle_decimal(self))
        return false;
    pxc_table common = {.source = self->source, .decimal = self->options.decimal};
    PXC_EACH (other, self->layout.others)
        PXC_PUSH(self->arena, common.notes,
                 (pxc_table_note){(*other)->text, (*other)->cells, (*other)->line});
    PXC_EACH (block, self->layout.blocks) {
        pxc_table table = common;
        if (!take_table(self, block, &table))
            return false;
        PXC_PUSH(self->arena, *tables, table);
    }
    const char *how_read = describe(self);
    PXC_EACH (table, *tables)
        table->how_read = how_read;
    return true;
}

const pxc_table *pxc_table_read(pxc_arena *arena, const pxc_source *source, pxc_error *error)
{
    reader self = {.arena = arena, .source = source, .error = error};
    pxc_table_list tables = {0};
    return read_tables(&self, &tables) ? tables.at : NULL;
}

bool pxc_table_read_curves(pxc_arena *arena, const pxc_source *source, pxc_table_options options,
                           pxc_table_list *tables, pxc_error *error)
{
    reader self = {
        .arena = arena, .source = source, .curves = true, .options = options, .error = error};
    return read_tables(&self, tables);
}

const pxc_table_column *pxc_table_find(const pxc_table *table, const char *name)
{
    PXC_EACH (column, table->columns)
        if (g_ascii_strcasecmp(column->name, name) == 0)
            return column;
    return NULL;
}

bool pxc_table_require_numbers(const pxc_table *table, const pxc_table_column *column,
                               pxc_error *error)
{
    size_t row = column->first_text;
    for (size_t i = 0; column->value && i < table->rows && row == PXC_NONE; i++)
        row = isnan(column->value[i]) ? i : row;
    if (row == PXC_NONE)
        return true;
    const pxc_place place = {table->source, table->lines[row]};
    g_autofree char *name = *column->name ? g_strdup(column->name)
                                          : g_strdup_printf("%td", column - table->columns.at + 1);
    if (!*column->cells[row])
        return pxc_fail_at(error, place, "column %s: the cell is empty, and needs a number", name);
    return pxc_fail_at(error, place, "column %s: \"%.80s\" is not a number%s", name,
                       column->cells[row],
                       pxc_cell_is_number(column->cells[row]) ? " in the unit of its header" : "");
}
