#include "base/table_cell.h"
#include "fit/columns.h"
#include "fit/facts.h"
#include "fit/tft.h"

#include <math.h>
#include <string.h>

enum {
    GATE,
    DRAIN,
    CURRENT,
    SOURCE,
    VOLTAGE, /* of a terminal that its heading does not name */
    OTHER
};

static const char gate_words[] =
    "v g|v gs|v gate|v bg|v tg|u g|u gs|gate v|gate|gate voltage|gate bias|gate source voltage";
static const char drain_words[] =
    "v d|v ds|v sd|v drain|u d|u ds|drain v|drain|drain voltage|drain bias|drain source voltage";
static const char transfer_words[] = "transfer|trans|input|tc|id vg|id vgs|ids vgs|ivg";
static const char output_words[] = "output|out|oc|id vd|id vds|ids vds|ivd|family";

static const pxc_quantity quantities[] = {
    [GATE] = {gate_words, NULL},
    [DRAIN] = {drain_words, NULL},
    [CURRENT] = {"i d|i ds|i sd|i drain|drain i|drain current|drain source current|current|i",
                 NULL},
    [SOURCE] = {"v s|v source|source v|source voltage", NULL},
    [VOLTAGE] = {"v|u|voltage|bias", NULL},
    [OTHER] = {
        "i g|i gs|i gate|gate i|gate current|gate leakage|i s|i source|source i|source current|"
        "i b|i sub|time|t|index|gm|sqrt|log|mobility|vth|w|l|width|length",
        NULL}};

typedef struct {
    pxc_fit *fit;
    pxc_tft_readings *readings;
    pxc_roles roles;
    pxc_error *error;
} reader;

const char *pxc_tft_bare_name(pxc_arena *arena, const char *name)
{
    char *bare = pxc_arena_strdup(
        arena, pxc_words_remove(arena, name, "id vg|id vgs|ids vgs|id vd|id vds|ids vds"));
    for (int i = 0; i < 3; i++) {
        const pxc_fact fact = i == 2 ? pxc_fact_with_unit(bare, "V", '.')
                                     : pxc_fact_in_text(bare, i ? gate_words : drain_words, '.');
        if (!isnan(fact.value))
            memset(bare + fact.start, '_', fact.end - fact.start);
    }
    const char *words = pxc_arena_printf(
        arena,
        "%s|%s|curve|curves|final|lin|linear|sat|saturation|fwd|bwd|forward|backward|reverse",
        transfer_words, output_words);
    return pxc_words_remove(arena, bare, words);
}

/* The bias that a heading such as "Id @ Vd=5V" or "5.1" states for its column. */
static double heading_bias(const pxc_table *table, const pxc_table_column *column,
                           const char *words)
{
    double value = NAN;
    if (pxc_cell_number(column->name, table->decimal, (pxc_unit){0}, &value))
        return value;
    value = pxc_fact_in_text(column->heading, words, table->decimal).value;
    const pxc_fact volts = pxc_fact_with_unit(column->heading, "V", table->decimal);
    const bool minus = volts.start && column->heading[volts.start - 1] == '-';
    return isnan(value) ? volts.value * (minus ? -1 : 1) : value;
}

/* AIM-Extract's layout: the stepped biases stand two lines above "Messdaten:". Its files call the
 * swept voltage Ud and the stepped one Ug, whichever terminals they are on. */
static pxc_names stepped_biases(const pxc_table *table)
{
    pxc_names found = {0};
    PXC_EACH (note, table->notes) {
        if (g_ascii_strncasecmp(note->text, "Messdaten", 9) == 0)
            return found;
        pxc_names cells = note->cells;
        while (cells.count && !*cells.at[cells.count - 1])
            cells.count--;
        if (cells.count + 1 == table->columns.count && pxc_cell_is_number(cells.at[0]))
            found = cells;
    }
    return (pxc_names){0};
}

/* An output curve starts from no current at 0 V, and is steepest there. */
static size_t swept_by_shape(const pxc_table *table)
{
    const double *x = table->columns.at[0].value;
    const double *y = table->columns.at[table->columns.count - 1].value;
    const size_t last = table->rows - 1;
    if (!x || !y)
        return PXC_NONE;
    if (x[0] * x[last] < 0)
        return GATE;
    return x[0] == 0 && fabs(y[last / 4] / y[last]) > x[last / 4] / x[last] ? DRAIN : GATE;
}

/* Which terminal a voltage without a name is on. */
static size_t swept_terminal(const reader *self)
{
    const pxc_table *table = self->roles.table;
    const pxc_fit_options *options = &self->fit->options;
    const char *stem = pxc_fact_stem(self->fit->arena, table->source);
    const char *heading = table->columns.at[table->columns.count - 1].heading;
    if (!isnan(pxc_fact_in_text(heading, drain_words, table->decimal).value))
        return GATE;
    if (!isnan(pxc_fact_in_text(heading, gate_words, table->decimal).value))
        return DRAIN;
    if (pxc_words_occur(stem, transfer_words) != pxc_words_occur(stem, output_words))
        return pxc_words_occur(stem, transfer_words) ? GATE : DRAIN;
    if (stepped_biases(table).count)
        return swept_by_shape(table);
    const bool has_vd = !isnan(pxc_fact_in_file(table, table->lines[0], drain_words, "V").value);
    const bool has_vg = !isnan(pxc_fact_in_file(table, table->lines[0], gate_words, "V").value);
    if (has_vd != has_vg)
        return has_vd ? GATE : DRAIN;
    return !options->vd.count == !options->vg.count ? PXC_NONE : options->vd.count ? GATE : DRAIN;
}

/* Leaves one current of several that differ only as "Id" and "absId" do. */
static void drop_copies(pxc_roles *roles)
{
    const pxc_role_column *plain = NULL;
    PXC_EACH (column, roles->all)
        if (column->quantity == CURRENT && !strstr(column->data->name, "abs") &&
            !strchr(column->data->name, '|'))
            plain = plain ? plain : column;
    PXC_EACH (column, roles->all) {
        const char *name = column->data->name;
        const char *unit = column->data->unit;
        if (column->quantity == CURRENT &&
            ((plain && (strstr(name, "abs") || strchr(name, '|'))) ||
             (unit && strcmp(unit, "A") != 0) ||
             pxc_words_occur(column->tag, "sqrt|log|fit|per|err|error|std")))
            column->quantity = OTHER;
    }
}

/* In a wide layout, a column of currents is headed by its bias, by its device or by nothing. */
static void find_wide_currents(pxc_roles *roles)
{
    PXC_EACH (column, roles->all) {
        const pxc_table_column *data = column->data;
        const bool states_bias =
            column->quantity <= DRAIN &&
            (strchr(data->name, '=') || !isnan(pxc_fact_with_unit(data->heading, "V", ',').value));
        const bool unknown =
            column->quantity == PXC_NONE && data->first_text != 0 &&
            (!data->unit || strcmp(data->unit, "A") == 0 || pxc_cell_is_number(data->name));
        if (column == roles->all.at || !(states_bias || unknown))
            continue;
        column->quantity = CURRENT;
        column->tag = states_bias ? data->heading : column->tag;
    }
}

static bool assign_roles(reader *self)
{
    static const char *const names[] = {[GATE] = "gate voltage",
                                        [DRAIN] = "drain voltage",
                                        [CURRENT] = "drain current",
                                        [SOURCE] = "source voltage",
                                        [OTHER] = NULL};
    pxc_roles *roles = &self->roles;
    drop_copies(roles);
    if (!pxc_roles_count(roles, CURRENT))
        find_wide_currents(roles);
    pxc_role_column *first = roles->all.at;
    if (first && first->quantity == PXC_NONE && first->data->first_text != 0 &&
        pxc_roles_count(roles, VOLTAGE) + pxc_roles_count(roles, GATE) +
                pxc_roles_count(roles, DRAIN) ==
            0 &&
        (!*first->data->name || g_strcmp0(first->data->unit, "V") == 0))
        first->quantity = VOLTAGE;
    const bool has_gate = pxc_roles_count(roles, GATE);
    const bool has_drain = pxc_roles_count(roles, DRAIN);
    const size_t terminal = has_gate && has_drain ? OTHER
                            : has_gate            ? DRAIN
                            : has_drain           ? GATE
                                                  : swept_terminal(self);
    PXC_EACH (column, roles->all)
        column->quantity = column->quantity == VOLTAGE ? terminal : column->quantity;
    if (!pxc_roles_count(roles, CURRENT) ||
        pxc_roles_count(roles, GATE) + pxc_roles_count(roles, DRAIN) == 0)
        return pxc_roles_fail(self->fit, roles, "the gate or drain voltage and the drain current",
                              "'vg,id(uA)' or vd,id", self->error);
    return pxc_roles_accept(self->fit, roles, names, self->error);
}

/* From an EasyEXPERT export's settings: a terminal is held, or stepped from sweep to sweep. */
static double analyzer_bias(const pxc_table *table, const char *words, size_t sweep)
{
    const pxc_names terminals = pxc_fact_setting(table, "Channel.VName");
    const pxc_names functions = pxc_fact_setting(table, "Channel.Func");
    for (size_t i = 0; i < MIN(terminals.count, functions.count); i++) {
        if (!pxc_words_after(terminals.at[i], words))
            continue;
        if (g_ascii_strcasecmp(functions.at[i], "VAR2") != 0)
            return pxc_fact_number(table, pxc_fact_setting(table, "Measurement.Bias.Source"), i);
        const double step =
            pxc_fact_number(table, pxc_fact_setting(table, "Measurement.Secondary.Step"), 0);
        return pxc_fact_number(table, pxc_fact_setting(table, "Measurement.Secondary.Start"), 0) +
               (sweep ? step * (double)sweep : 0);
    }
    return NAN;
}

/* Where a curve stands among those of its table. */
typedef struct {
    const pxc_role_column *column;
    size_t of_columns, columns;
    size_t of_sweeps, sweeps;
} position;

static bool find_bias(const reader *self, position at, pxc_tft_reading *reading)
{
    const pxc_table *table = reading->table;
    const bool is_output = reading->curve.is_output;
    const char *words = is_output ? gate_words : drain_words;
    const pxc_numbers given = is_output ? self->fit->options.vg : self->fit->options.vd;
    const char *stem = pxc_fact_stem(self->fit->arena, table->source);
    const size_t curves = at.columns * at.sweeps;
    /* Columns without headings cannot all be at one bias. */
    const bool shared = at.columns == 1 || *at.column->data->heading;
    const double stated[] = {
        pxc_fact_number(table, stepped_biases(table), at.of_columns),
        heading_bias(table, at.column->data, words),
        analyzer_bias(table, words, at.of_sweeps),
        given.count == curves && curves > 1 ? given.at[at.of_columns * at.sweeps + at.of_sweeps]
                                            : NAN,
        shared ? pxc_fact_in_file(table, reading->line, words, "V").value : NAN,
        shared ? pxc_fact_with_unit(stem, "V", '.').value : NAN,
        shared && given.count == 1 ? given.at[0] : NAN};
    size_t from = 0;
    while (from < G_N_ELEMENTS(stated) && isnan(stated[from]))
        from++;
    const char *flag = is_output ? "--vg" : "--vd";
    if (from == G_N_ELEMENTS(stated))
        return pxc_fail_at(self->error, (pxc_place){table->source, reading->line},
                           "the file does not say the %s voltage of its %zu curve%s; give %s%s%s",
                           is_output ? "gate" : "drain", curves, curves > 1 ? "s" : "", flag,
                           curves > 1 ? " with one for each, as in 0.1,5" : "",
                           at.columns > 1 ? ", or name the columns with --columns" : "");
    reading->curve.bias = stated[from];
    reading->bias_signed = from == 0 || from == 2;
    if (given.count == 1 && fabs(fabs(given.at[0]) - fabs(stated[from])) > 1e-3)
        PXC_FIT_WARN(self->fit, "%s states its own bias, which counts in place of %s",
                     table->source->shown, flag);
    return true;
}

/* Instruments print single-precision settings in full, as 5.100000001490116. */
static double rounded(double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.7g", value), NULL);
}

static pxc_numbers pick(pxc_arena *arena, const double *values, pxc_rows rows)
{
    pxc_numbers out = {PXC_NEW(arena, double, rows.count), rows.count};
    for (size_t i = 0; i < rows.count; i++)
        out.at[i] = rounded(values[rows.at[i]]);
    return out;
}

static size_t count_changes(const double *values, size_t rows)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; values && i < rows; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    size_t changes = 0;
    for (size_t i = 1; values && i < rows; i++)
        changes += fabs(values[i] - values[i - 1]) > fmax(1e-4 * (high - low), 2e-3);
    return changes;
}

static size_t count_levels(const reader *self, const double *values, const double *current)
{
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    const pxc_roles plain = {.table = self->roles.table};
    return pxc_rows_group(arena, &plain, values, current, values, NULL).count;
}

/* The voltage from the source, which is 0 V unless it has a column. */
static const double *voltage_of(const reader *self, const pxc_role_column *current, size_t terminal)
{
    const pxc_table_column *column = pxc_roles_partner(&self->roles, current, terminal);
    const pxc_table_column *source = pxc_roles_partner(&self->roles, current, SOURCE);
    if (!column || !source)
        return column ? column->value : NULL;
    double *values = PXC_NEW(self->fit->arena, double, self->roles.table->rows);
    for (size_t row = 0; row < self->roles.table->rows; row++)
        values[row] = column->value[row] - source->value[row];
    return values;
}

static bool read_column(const reader *self, position at)
{
    pxc_arena *arena = self->fit->arena;
    const pxc_table *table = self->roles.table;
    const double *current = at.column->data->value;

    const double *gate = voltage_of(self, at.column, GATE);
    const double *drain = voltage_of(self, at.column, DRAIN);
    /* A file of transfer curves may be sorted by the gate voltage, with a few drain voltages. */
    const bool is_output =
        !gate || (drain && count_changes(drain, table->rows) > count_changes(gate, table->rows) &&
                  count_levels(self, drain, current) > MIN(count_levels(self, gate, current), 8));
    const double *x = is_output ? drain : gate;
    const double *bias = is_output ? gate : drain;
    const pxc_row_sets sets = pxc_rows_group(arena, &self->roles, x, current, bias, NULL);
    PXC_EACH (rows, sets) {
        const pxc_sweeps sweeps = pxc_rows_sweeps(arena, *rows, x);
        at.sweeps = sweeps.count;
        for (at.of_sweeps = 0; at.of_sweeps < sweeps.count; at.of_sweeps++) {
            if (!pxc_fit_check_sweeps(table, MAX(sets.count, self->readings->count + 1),
                                      self->error))
                return false;
            const pxc_sweep sweep = sweeps.at[at.of_sweeps];
            const size_t line = table->lines[sweep.there.at[0]];
            const double limit =
                pxc_fact_in_file(table, line, "id limit|compliance|current limit", "A").value;
            pxc_tft_reading reading = {
                .curve = {.source = table->source,
                          .is_output = is_output,
                          .bias = bias ? pxc_fit_quantile(pick(arena, bias, sweep.there).at,
                                                          sweep.there.count, 0.5)
                                       : NAN,
                          .count = sweep.there.count,
                          .x = pick(arena, x, sweep.there).at,
                          .current = pick(arena, current, sweep.there).at,
                          .back_x = pick(arena, x, sweep.back),
                          .back_current = pick(arena, current, sweep.back),
                          .limit = limit > 0 ? limit : INFINITY},
                .table = table,
                .line = line,
                .label = self->roles.device ? pxc_roles_device(arena, &self->roles, rows->at[0], "")
                                            : "",
                .bias_signed = true};
            if (isnan(reading.curve.bias) && !find_bias(self, at, &reading))
                return false;
            reading.curve.bias = rounded(reading.curve.bias);
            /* "DrainI(2)" at another bias is the same device; "Id 2" at the same bias is not. */
            const char *tag = pxc_tft_bare_name(arena, at.column->tag);
            if (at.columns > 1 && !*reading.label && tag[strspn(tag, "0123456789.,+- ")] &&
                !pxc_cell_is_number(tag))
                reading.label = tag;
            PXC_PUSH(arena, *self->readings, reading);
        }
    }
    return true;
}

static bool read_table(void *context, const pxc_table *table, pxc_error *error)
{
    reader *self = context;
    self->error = error;
    self->roles = pxc_roles_find(self->fit->arena, table, quantities, G_N_ELEMENTS(quantities));
    if (!assign_roles(self))
        return false;
    position at = {.columns = pxc_roles_count(&self->roles, CURRENT)};
    PXC_EACH (column, self->roles.all) {
        at.column = column;
        if (column->quantity == CURRENT && !read_column(self, at))
            return false;
        at.of_columns += column->quantity == CURRENT;
    }
    return true;
}

bool pxc_tft_read(pxc_fit *fit, pxc_tft_readings *readings, pxc_error *error)
{
    reader self = {.fit = fit, .readings = readings};
    return pxc_fit_read(fit, read_table, &self, error);
}
