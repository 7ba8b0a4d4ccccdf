#include "deck/deck.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

enum {
    LINES_BEFORE_LAYOUT = 2 /* the title, and the phase table's .param */
};

static size_t find_stop_time(pxc_deck *deck, pxc_arena *arena)
{
    PXC_EACH (card, deck->netlist->analyses) {
        const pxc_fields fields = pxc_card_fields(arena, *card);
        pxc_error left_to_ngspice;
        if (pxc_card_is(*card, ".tran") && fields.count > 2)
            return pxc_knobs_define(&deck->knobs, NULL, pxc_field_bare(arena, &fields.at[2]),
                                    (*card)->place, &left_to_ngspice);
    }
    return PXC_NONE;
}

pxc_deck *pxc_deck_new(pxc_study *study, const pxc_source *netlist, pxc_node *timing,
                       pxc_error *error)
{
    pxc_deck *deck = PXC_NEW(study->arena, pxc_deck, 1);
    deck->netlist = pxc_netlist_load(study, netlist, error);
    if (!deck->netlist)
        return NULL;
    pxc_knobs_init(&deck->knobs, study->arena, deck->netlist);
    deck->timing = timing ? pxc_timing_read(&deck->knobs, timing, error) : NULL;
    if (timing && !deck->timing)
        return NULL;
    deck->stop_time = find_stop_time(deck, study->arena);
    return deck;
}

void pxc_deck_seal(pxc_deck *deck)
{
    deck->layout = pxc_layout_make(&deck->knobs, deck->timing);
}

pxc_setting *pxc_deck_settings(const pxc_deck *deck, pxc_arena *arena)
{
    return PXC_NEW(arena, pxc_setting, deck->knobs.all.count);
}

const pxc_card *pxc_deck_card_at(const pxc_deck *deck, size_t line)
{
    const size_t index = line - LINES_BEFORE_LAYOUT - 1;
    return index < deck->layout.cards.count ? deck->layout.cards.at[index] : NULL;
}

static void write_knob(const pxc_knobs *knobs, const pxc_setting *settings, size_t index,
                       GString *out)
{
    const pxc_knob *knob = &knobs->all.at[index];
    const pxc_setting setting = settings[index];
    /* What is not on the card is a default, whose names may mean something else out here. */
    const bool on_card = knob->span.start < knob->span.end;
    if (setting.how == PXC_SET || (knob->expr && (!on_card || !pxc_expr_names(knob->expr).count)))
        g_string_append(out, pxc_number_exact(pxc_knobs_value(knobs, settings, index)).text);
    else if (setting.how == PXC_KEEP)
        g_string_append_printf(out, "{%s}", knob->written);
    else
        g_string_append_printf(out, "{(%s)%c(%s)}", knob->written,
                               setting.how == PXC_SHIFT ? '+' : '*',
                               pxc_number_exact(setting.value).text);
}

static double option_value(pxc_fields options, const char *key, double fallback)
{
    const pxc_field *field = pxc_fields_find(options, key);
    if (field)
        pxc_number_scan(field->value, &fallback);
    return fallback;
}

static void write_options(pxc_fields options, pxc_accuracy accuracy, GString *out)
{
    g_autoptr(GString) own = g_string_new(NULL);
    if (accuracy != PXC_AS_WRITTEN)
        g_string_append_printf(own, " itl1=%g itl2=%g itl4=%g",
                               fmax(1000, option_value(options, "itl1", 0)),
                               fmax(500, option_value(options, "itl2", 0)),
                               fmax(100, option_value(options, "itl4", 0)));
    /* trtol scales the error allowed in each time step, and unlike reltol it does not make Newton's
     * iteration fail on rounding. A tiny abstol does, so a retry trades it against trtol. */
    const double trtol = option_value(options, "trtol", 7);
    const double abstol = option_value(options, "abstol", 1e-12);
    if (accuracy == PXC_SAFER)
        g_string_append(own, " method=gear");
    if (accuracy == PXC_SAFER && abstol < 1e-12)
        g_string_append_printf(own, " abstol=%g trtol=%g", abstol * 10, trtol / 10);
    if (accuracy >= PXC_TIGHTER)
        g_string_append_printf(own, " trtol=%g", trtol / 10);
    if (accuracy == PXC_TIGHTEST)
        g_string_append_printf(own, " reltol=%g", option_value(options, "reltol", 1e-3) / 10);
    if (!options.count && !own->len)
        return;
    g_string_append(out, ".options");
    PXC_EACH (field, options) {
        g_autofree char *key = g_strdup_printf(" %s=", field->key ? field->key : "");
        /* Of several .options lines the last holds, but within one line the first does. */
        const bool replaced = field->key && pxc_fields_find(options, field->key) != field;
        if (!replaced && !strstr(own->str, key))
            g_string_append_printf(out, "%s%s", field->key ? key : " ", field->value);
    }
    g_string_append_printf(out, "%s\n", own->str);
}

static void write_analysis(const pxc_card *card, pxc_accuracy accuracy, GString *out)
{
    if (accuracy == PXC_AS_WRITTEN || !pxc_card_is(card, ".tran")) {
        g_string_append_printf(out, "%s\n", card->text);
        return;
    }
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    const pxc_fields fields = pxc_card_fields(arena, card);
    const bool uic = strcmp(fields.at[fields.count - 1].value, "uic") == 0;
    const char *value[] = {"0", "0", "0", "0"}; /* step, stop, start, longest step */
    for (size_t i = 0; i < G_N_ELEMENTS(value) && i + 1 + uic < fields.count; i++)
        value[i] = pxc_field_bare(arena, &fields.at[i + 1]);
    double written = 1;
    if (pxc_number_parse(value[3], &written) && written == 0)
        value[3] = pxc_arena_printf(arena, "min(%s,((%s)-(%s))/50)", value[0], value[1], value[2]);
    g_string_append_printf(out, ".tran {%s} {%s} {%s} {(%s)/4}%s\n", value[0], value[1], value[2],
                           value[3], uic ? " uic" : "");
}

/* Copies text with each measure's name replaced. */
static void write_renamed(const pxc_netlist *netlist, const char *const *names, const char *text,
                          GString *out)
{
    while (*text) {
        size_t length = 0;
        while (pxc_text_is_name_letter(text[length]))
            length++;
        size_t measure = 0;
        while (measure < netlist->measures.count &&
               (strlen(netlist->measures.at[measure].name) != length ||
                strncmp(netlist->measures.at[measure].name, text, length) != 0))
            measure++;
        length = MAX(length, 1);
        if (measure < netlist->measures.count)
            g_string_append(out, names[measure]);
        else
            g_string_append_len(out, text, (gssize)length);
        text += length;
    }
}

static void write_measures(const pxc_netlist *netlist, const char *const *names, GString *out)
{
    for (size_t i = 0; i < netlist->measures.count; i++) {
        const pxc_measure *measure = &netlist->measures.at[i];
        const pxc_fields fields = measure->fields;
        const char *rest = measure->card->text + fields.at[2].span.end;
        g_string_append_printf(out, ".meas %s %s", fields.at[1].value,
                               names ? names[i] : measure->name);
        if (names && pxc_fields_find(fields, "param"))
            write_renamed(netlist, names, rest, out);
        else
            g_string_append(out, rest);
        g_string_append_c(out, '\n');
    }
    for (size_t i = 0; !names && i < netlist->measures.count; i++)
        g_string_append_printf(out, ".meas %s " PXC_EXACT_MEASURE " param='%s'\n",
                               netlist->measures.at[i].fields.at[1].value, i,
                               netlist->measures.at[i].name);
}

bool pxc_deck_write(const pxc_deck *deck, pxc_deck_request request, GString *out, pxc_error *error)
{
    const pxc_knobs *knobs = &deck->knobs;
    /* A title that starts with "*ng_script" would turn the deck into commands. */
    g_string_printf(out, "pixchar %s", request.title ? request.title : "deck");
    g_strdelimit(out->str, "\n\r", ' ');
    g_string_append_c(out, '\n');
    if (deck->timing)
        pxc_timing_write_params(deck->timing, knobs, request.settings, out);
    g_string_append(out, deck->timing ? "\n" : "*\n");
    PXC_EACH (piece, deck->layout.pieces) {
        g_string_append(out, piece->text);
        if (piece->knob != PXC_NONE)
            write_knob(knobs, request.settings, piece->knob, out);
        if (piece->lane &&
            !pxc_timing_write_lane(deck->timing, piece->lane, knobs, request.settings, out, error))
            return false;
    }
    if (deck->netlist->temperature || request.settings[PXC_KNOB_TEMPERATURE].how != PXC_KEEP) {
        g_string_append(out, ".temp ");
        write_knob(knobs, request.settings, PXC_KNOB_TEMPERATURE, out);
        g_string_append_c(out, '\n');
    }
    write_options(deck->netlist->options, request.accuracy, out);
    PXC_EACH (card, deck->netlist->analyses)
        write_analysis(*card, request.accuracy, out);
    write_measures(deck->netlist, request.measure_names, out);
    g_string_append(out, ".end\n");
    return true;
}
