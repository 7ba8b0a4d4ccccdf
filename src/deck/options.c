#include "deck/options.h"

#include "base/number.h"
#include "deck/values.h"

#include <math.h>
#include <string.h>

static const char known_options[] =
    "abstol absdv autopartial badmos3 bypass chgtol convabsstep convlimit convstep copynodesets "
    "cshunt defad defas defl defm defw epsmin gmin gminfactor gminsteps gshunt interp itl1 itl2 "
    "itl3 itl4 itl5 itl6 keepopinfo maxevtiter maxopalter maxord method minbreak nodedamping "
    "noopac noopalter noopiter oldlimit pivrel pivtol ramptime reldv reltol rseries rshunt scale "
    "scalm srcsteps tnom trtol trytocompact vntol wnflag xmu";

/* These change only what is printed or kept, so leaving them out is not worth a word. */
static const char idle_options[] = "acct autostop brief ingold list measdgt noacct node noinit "
                                   "nomod nopage numdgt opts plotwinsize post probe savecurrents";

static const char *name_of(const pxc_field *field)
{
    return field->key ? field->key : field->value;
}

static bool add_known(pxc_loader *loader, pxc_solver_options *options, const pxc_card *card,
                      const pxc_field *field)
{
    const char *value = field->value;
    if (!*value || value[strspn(value, G_CSET_a_2_z G_CSET_DIGITS "_.+-*/(){}' ")])
        return pxc_fail_at(loader->error, card->place, "%s needs a number or a word as its value",
                           name_of(field));
    PXC_EACH (earlier, options->fields) {
        if (strcmp(name_of(earlier), name_of(field)) == 0) {
            *earlier = *field;
            return true;
        }
    }
    PXC_PUSH(loader->arena, options->fields, *field);
    return true;
}

static bool add_temperature(pxc_loader *loader, pxc_solver_options *options, const pxc_card *card)
{
    const pxc_fields fields = pxc_card_fields(loader->arena, card);
    const size_t first = fields.at[0].key ? 0 : 1; /* .temp=85 */
    if (fields.count != first + 1)
        return pxc_fail_at(loader->error, card->place,
                           ".temp takes one temperature; for several, give the study corners");
    options->temperature = pxc_field_bare(loader->arena, &fields.at[first]);
    options->has_temp_card = true;
    return true;
}

bool pxc_options_add(pxc_loader *loader, pxc_solver_options *options, const pxc_card *card)
{
    if (!pxc_values_check(loader, card))
        return false;
    if (pxc_card_is(card, ".temp"))
        return add_temperature(loader, options, card);
    const pxc_fields fields = pxc_card_fields(loader->arena, card);
    g_autoptr(GString) unknown = g_string_new(NULL);
    for (size_t i = 1; i < fields.count; i++) {
        const pxc_field *field = &fields.at[i];
        const char *name = name_of(field);
        if (field->key && strcmp(name, "temp") == 0) {
            if (!options->has_temp_card || card->is_command)
                options->temperature = pxc_field_bare(loader->arena, field);
        } else if (strcmp(name, "units") == 0) {
            options->degrees = field->value[0] == 'd';
        } else if (pxc_word_among(name, "seed rndseed")) {
            options->seed = card->place;
        } else if (pxc_word_among(name, known_options)) {
            if (!add_known(loader, options, card, field))
                return false;
        } else if (!pxc_word_among(name, idle_options)) {
            g_string_append_printf(unknown, " %s", name);
        }
    }
    if (unknown->len)
        pxc_loader_warn(loader, card->place, "left out, as no option of ngspice's solver:%.200s",
                        unknown->str);
    return true;
}

static double value_of(const pxc_solver_options *options, const char *key, double fallback)
{
    const pxc_field *field = pxc_fields_find(options->fields, key);
    if (field)
        pxc_number_scan(field->value, &fallback);
    return fallback;
}

void pxc_options_write(const pxc_solver_options *options, pxc_accuracy accuracy, GString *out)
{
    g_autoptr(GString) own = g_string_new(NULL);
    if (accuracy != PXC_AS_WRITTEN)
        g_string_append_printf(
            own, " itl1=%g itl2=%g itl4=%g", fmax(1000, value_of(options, "itl1", 0)),
            fmax(500, value_of(options, "itl2", 0)), fmax(100, value_of(options, "itl4", 0)));
    /* trtol scales the error allowed in each time step, and unlike reltol it does not make Newton's
     * iteration fail on rounding. A tiny abstol does, so a retry trades it against trtol. */
    const double trtol = value_of(options, "trtol", 7);
    const double abstol = value_of(options, "abstol", 1e-12);
    if (accuracy == PXC_SAFER)
        g_string_append(own, " method=gear");
    if (accuracy == PXC_SAFER && abstol < 1e-12)
        g_string_append_printf(own, " abstol=%g trtol=%g", abstol * 10, trtol / 10);
    if (accuracy >= PXC_TIGHTER)
        g_string_append_printf(own, " trtol=%g", trtol / 10);
    if (accuracy == PXC_TIGHTEST)
        g_string_append_printf(own, " reltol=%g", value_of(options, "reltol", 1e-3) / 10);
    if (!options->fields.count && !own->len)
        return;
    g_string_append(out, ".options");
    PXC_EACH (field, options->fields) {
        g_autofree char *key = g_strdup_printf(" %s=", field->key ? field->key : "");
        if (!strstr(own->str, key))
            g_string_append_printf(out, "%s%s", field->key ? key : " ", field->value);
    }
    g_string_append_printf(out, "%s\n", own->str);
}

/* The word is put together from our own list, since it goes into a command. Its "a" applies it to
 * the whole deck, which has no included files left. */
static const char *spell_behavior(pxc_arena *arena, const char *text)
{
    static const char *const dialects[] = {"hs", "lt", "ps", "ki", "spe", "s3", "eg", "xs"};
    g_autoptr(GString) word = g_string_new(NULL);
    while (*text) {
        size_t i = 0;
        while (i < G_N_ELEMENTS(dialects) && !g_str_has_prefix(text, dialects[i]))
            i++;
        if (i == G_N_ELEMENTS(dialects) && *text != 'a')
            return NULL;
        if (i < G_N_ELEMENTS(dialects) && !strstr(word->str, dialects[i]))
            g_string_append(word, dialects[i]);
        text += i < G_N_ELEMENTS(dialects) ? strlen(dialects[i]) : 1;
    }
    return word->len ? pxc_arena_printf(arena, "%sa", word->str) : NULL;
}

bool pxc_options_read_behavior(pxc_loader *loader, const pxc_source *netlist)
{
    const pxc_node *node = pxc_node_get(loader->study->root, "ngbehavior");
    const char *text = NULL;
    if (!pxc_node_text(node, &text, loader->error))
        return false;
    if (!text && (strstr(netlist->text, "\n.backanno") || strstr(netlist->text, "\n.BACKANNO"))) {
        loader->behavior = "lta";
        pxc_loader_note(loader, (pxc_place){netlist, 0},
                        "LTspice wrote it, so it runs with ngbehavior: %s", loader->behavior);
    }
    if (!text || g_ascii_strcasecmp(text, "none") == 0)
        return true;
    loader->behavior = spell_behavior(loader->arena, pxc_arena_lowercase(loader->arena, text));
    return loader->behavior ||
           pxc_node_fail(
               node, loader->error,
               "expected none, or dialects such as hsa, psa or ltpsa, made of hs, lt, ps, "
               "ki, spe, s3, eg and xs");
}
