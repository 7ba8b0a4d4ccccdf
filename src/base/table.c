#include "base/table.h"

#include "base/number.h"

#include <csv.h>
#include <math.h>
#include <string.h>

typedef struct {
    pxc_names cells;
    size_t line;
} record;

typedef struct {
    pxc_arena *arena;
    PXC_LIST(record) records;
    record current;
    bool has_text;
} reader;

static void on_cell(void *text, size_t length, void *user)
{
    reader *self = user;
    const char *cell = g_strstrip(pxc_arena_strndup(self->arena, length ? text : "", length));
    self->has_text |= *cell != '\0';
    PXC_PUSH(self->arena, self->current.cells, cell);
}

static void on_record(int terminator, void *user)
{
    (void)terminator;
    reader *self = user;
    if (self->has_text && self->current.cells.at[0][0] != '#')
        PXC_PUSH(self->arena, self->records, self->current);
    self->current.cells = (pxc_names){0};
    self->has_text = false;
}

static void split(reader *self, const char *text)
{
    struct csv_parser parser;
    csv_init(&parser, 0);
    while (*text) {
        const size_t length = strcspn(text, "\n");
        self->current.line++;
        csv_parse(&parser, text, length, on_cell, on_record, self);
        csv_parse(&parser, "\n", 1, on_cell, on_record, self);
        text += length + (text[length] == '\n');
    }
    csv_fini(&parser, on_cell, on_record, self);
    csv_free(&parser);
}

static pxc_table_column take_column(const reader *self, size_t position, size_t rows)
{
    pxc_table_column column = {
        .name = pxc_arena_lowercase(self->arena, self->records.at[0].cells.at[position]),
        .cells = PXC_NEW(self->arena, const char *, rows)};
    double *value = PXC_NEW(self->arena, double, rows);
    bool numeric = true;
    for (size_t row = 0; row < rows; row++) {
        column.cells[row] = self->records.at[row + 1].cells.at[position];
        value[row] = NAN;
        numeric &= !*column.cells[row] || pxc_number_parse(column.cells[row], &value[row]);
    }
    column.value = numeric ? value : NULL;
    return column;
}

const pxc_table *pxc_table_read(pxc_arena *arena, const pxc_source *source, pxc_error *error)
{
    reader self = {.arena = arena};
    split(&self, source->text);
    if (self.records.count < 2) {
        pxc_fail_at(error, (pxc_place){source, 0}, "a table needs a header and at least one row");
        return NULL;
    }
    pxc_table *table = PXC_NEW(arena, pxc_table, 1);
    size_t *lines = PXC_NEW(arena, size_t, self.records.count);
    *table = (pxc_table){.source = source, .rows = self.records.count - 1, .lines = lines};
    const size_t width = self.records.at[0].cells.count;
    for (size_t row = 0; row < table->rows; row++) {
        const record *found = &self.records.at[row + 1];
        lines[row] = found->line;
        if (found->cells.count != width) {
            pxc_fail_at(error, (pxc_place){source, found->line},
                        "this row has %zu cells and the header %zu", found->cells.count, width);
            return NULL;
        }
    }
    for (size_t position = 0; position < width; position++)
        PXC_PUSH(arena, table->columns, take_column(&self, position, table->rows));
    table->how_read = pxc_arena_printf(arena, "%s: %zu rows, %s, separated by commas",
                                       source->shown, table->rows, source->encoding);
    return table;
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
    for (size_t row = 0; row < table->rows; row++) {
        double value = 0;
        if (column->value ? isnan(column->value[row])
                          : !pxc_number_parse(column->cells[row], &value))
            return pxc_fail_at(error, (pxc_place){table->source, table->lines[row]},
                               "column %s: \"%s\" is not a number", column->name,
                               column->cells[row]);
    }
    return true;
}
