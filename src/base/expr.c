#include "base/expr.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <muParserDLL.h>
#include <string.h>

/* A netlist may hold 100,000 expressions, and a parser for each would take gigabytes. */
enum {
    MOST_ENGINES_IN_SET = 1000
};

/* A parser, which holds one expression at a time. */
typedef struct {
    muParserHandle_t parser;
    double *variables;
    const pxc_expr *held;
    GMutex lock;
} engine;

struct pxc_expr {
    const char *text;
    const char *spelt; /* for muparser */
    pxc_names names;
    engine *engine; /* NULL for a lone number or a lone name */
    double constant;
};

struct pxc_expr_set {
    pxc_arena *arena;
    pxc_power_fn *power; /* NULL for muparser's own */
    GHashTable *by_text;
    size_t engines;
    engine *shared; /* by all that come after the most engines */
};

static double limit(double value, double low, double high)
{
    return isnan(value) ? value : fmin(fmax(value, low), high);
}

/* Unlike muparser's own, these do not turn a missing value into a number. */
static double extreme(const double *values, int count, double sign)
{
    double found = count ? values[0] : NAN;
    for (int i = 1; i < count; i++)
        found = isnan(values[i]) || sign * values[i] > sign * found ? values[i] : found;
    return found;
}

static double least(const double *values, int count)
{
    return extreme(values, count, -1);
}

static double most(const double *values, int count)
{
    return extreme(values, count, 1);
}

static void release(void *object)
{
    engine *self = object;
    mupRelease(self->parser);
    g_mutex_clear(&self->lock);
}

static const char *rewrite_name(pxc_arena *arena, pxc_expr *expr, const char *at, GString *out)
{
    const char *end = at;
    while (pxc_text_is_name_letter(*end) || *end == '.')
        end++;
    const char *name = pxc_arena_strndup(arena, at, (size_t)(end - at));
    const char *after = end + strspn(end, " \t");
    if (*after == '(') {
        g_string_append(out, name);
        return after;
    }
    if (pxc_names_find(expr->names, name) == PXC_NONE)
        PXC_PUSH(arena, expr->names, name);
    g_string_append_printf(out, " v%zu ", pxc_names_find(expr->names, name));
    return end;
}

/* Spells the text as muparser wants it: plain numbers, and variables v0, v1 and so on.
 * Returns NULL, or what is wrong. */
static const char *rewrite(const pxc_expr_set *set, pxc_expr *expr, GString *out)
{
    pxc_arena *arena = set->arena;
    const char *const lower = pxc_arena_lowercase(arena, expr->text);
    const char *at = lower;
    while (*at) {
        double number = 0;
        const size_t length = *at == '-' || *at == '+' ? 0 : pxc_number_scan(at, &number);
        if (length) {
            /* Else 2pi would be 2 picos, and 3vdd would be 3. */
            const char *written = pxc_arena_strndup(arena, expr->text + (at - lower), length);
            if (!pxc_number_parse(written, &number))
                return pxc_arena_printf(
                    arena, "\"%.40s\" is no number; is a * missing, or is meg meant?", written);
            g_string_append_printf(out, " %s ", pxc_number_exact(number).text);
            at += length;
        } else if (pxc_text_is_name_letter(*at)) {
            at = rewrite_name(arena, expr, at, out);
        } else if (*at == '^' || (at[0] == '*' && at[1] == '*')) {
            g_string_append(out, set->power ? " ^^ " : "^");
            at += *at == '^' ? 1 : 2;
        } else {
            g_string_append_c(out, *at == '{' ? '(' : *at == '}' ? ')' : *at);
            at++;
        }
    }
    return NULL;
}

/* muparser would take a lone "=" as an assignment. */
static bool assigns(const char *text)
{
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (at[1] != '=' && (at == text || !strchr("<>=!", at[-1])))
            return true;
    return false;
}

/* 0 < x < 5 would compare the 0 or 1 of the first with 5. Takes the text up to its closing bracket.
 */
static bool chains_comparisons(const char **at)
{
    for (size_t comparisons = 0; **at;) {
        const char sign = *(*at)++;
        if (sign == ')')
            return false;
        comparisons = strchr("&|?:,", sign) ? 0 : comparisons + (sign == '<' || sign == '>');
        if (comparisons > 1 || (sign == '(' && chains_comparisons(at)))
            return true;
    }
    return false;
}

static engine *new_engine(const pxc_expr_set *set, size_t variables)
{
    enum {
        POWER_PRECEDENCE = 7 /* that of muparser's own, above a sign's */
    };
    engine *made = PXC_NEW(set->arena, engine, 1);
    made->parser = mupCreate(muBASETYPE_FLOAT);
    made->variables = PXC_NEW(set->arena, double, variables);
    g_mutex_init(&made->lock);
    pxc_arena_adopt(set->arena, made, release);
    mupDefineFun1(made->parser, "log", log, 1);
    mupDefineFun1(made->parser, "floor", floor, 1);
    mupDefineFun1(made->parser, "ceil", ceil, 1);
    mupDefineFun1(made->parser, "round", round, 1);
    mupDefineFun2(made->parser, "pow", pow, 1);
    mupDefineMultFun(made->parser, "min", least, 1);
    mupDefineMultFun(made->parser, "max", most, 1);
    mupDefineFun3(made->parser, "clamp", limit, 1);
    if (set->power)
        mupDefineOprt(made->parser, "^^", set->power, POWER_PRECEDENCE, muOPRT_ASCT_LEFT, 1);
    for (size_t i = 0; i < variables; i++)
        mupDefineVar(made->parser, pxc_arena_printf(set->arena, "v%zu", i), &made->variables[i]);
    return made;
}

static engine *engine_for(pxc_expr_set *set, const pxc_expr *expr)
{
    if (set->engines++ < MOST_ENGINES_IN_SET)
        return new_engine(set, expr->names.count);
    if (!set->shared)
        set->shared = new_engine(set, PXC_EXPR_MAX_NAMES);
    return set->shared;
}

static muParserHandle_t parser_holding(const pxc_expr *expr)
{
    if (expr->engine->held != expr)
        mupSetExpr(expr->engine->parser, expr->spelt);
    expr->engine->held = expr;
    return expr->engine->parser;
}

/* Returns NULL, or what is wrong. */
static const char *compile(pxc_expr_set *set, pxc_expr *expr)
{
    expr->engine = engine_for(set, expr);
    muParserHandle_t parser = parser_holding(expr);
    int results = 0;
    mupEvalMulti(parser, &results);
    if (!mupError(parser))
        return results == 1 ? NULL : "it has a stray comma; decimals take a point";
    /* muparser copies the token, which may be all the rest, into 2,048 bytes without a check. */
    const char *token = strlen(expr->spelt) < 2000 ? mupGetErrorToken(parser) : "";
    if (g_ascii_isalpha(token[0]) && !(token[0] == 'v' && g_ascii_isdigit(token[1])))
        return pxc_arena_printf(set->arena, "\"%s\" is no function, or has the wrong arguments",
                                token);
    return "an operator, a value or a bracket is missing or out of place";
}

static pxc_expr *parse(pxc_expr_set *set, const char *text, pxc_place place, pxc_error *error)
{
    /* muparser keeps the text of an error in one static buffer. */
    static GMutex compiling;
    pxc_expr *expr = PXC_NEW(set->arena, pxc_expr, 1);
    expr->text = pxc_arena_strdup(set->arena, text);
    if (pxc_number_parse(text, &expr->constant))
        return expr;
    g_autoptr(GString) spelt = g_string_new(NULL);
    const char *cause = strlen(text) <= PXC_MAX_EXPRESSION_BYTES ? rewrite(set, expr, spelt) : NULL;
    if (strlen(text) > PXC_MAX_EXPRESSION_BYTES || expr->names.count > PXC_EXPR_MAX_NAMES) {
        cause = pxc_arena_printf(
            set->arena,
            "it is too long, over the limit of %d bytes or %d names; split it into several",
            PXC_MAX_EXPRESSION_BYTES, PXC_EXPR_MAX_NAMES);
    } else if (assigns(text) || strchr(text, '"')) {
        cause = "it is not arithmetic; compare with ==";
    } else if (chains_comparisons(&(const char *){spelt->str})) {
        cause = "comparisons cannot be chained; write a < b && b < c";
    } else if (!cause && strcmp(spelt->str, " v0 ") != 0) {
        expr->spelt = pxc_arena_strdup(set->arena, spelt->str);
        g_mutex_lock(&compiling);
        cause = compile(set, expr);
        g_mutex_unlock(&compiling);
    }
    if (!cause)
        return expr;
    pxc_fail_at(error, place, "cannot read the expression \"%.200s\": %s", text, cause);
    return NULL;
}

pxc_expr *pxc_expr_parse(pxc_arena *arena, const char *text, pxc_place place, pxc_error *error)
{
    return parse(&(pxc_expr_set){.arena = arena}, text, place, error);
}

pxc_expr_set *pxc_expr_set_new(pxc_arena *arena, pxc_power_fn *power)
{
    pxc_expr_set *set = PXC_NEW(arena, pxc_expr_set, 1);
    *set = (pxc_expr_set){.arena = arena, .power = power, .by_text = pxc_arena_map(arena)};
    return set;
}

pxc_expr *pxc_expr_set_parse(pxc_expr_set *set, const char *text, pxc_place place, pxc_error *error)
{
    pxc_expr *expr = g_hash_table_lookup(set->by_text, text);
    if (!expr && (expr = parse(set, text, place, error)))
        g_hash_table_insert(set->by_text, (char *)expr->text, expr);
    return expr;
}

pxc_names pxc_expr_names(const pxc_expr *expr)
{
    return expr->names;
}

const char *pxc_expr_text(const pxc_expr *expr)
{
    return expr->text;
}

double pxc_expr_value(pxc_expr *expr, const double *values)
{
    if (!expr->engine)
        return expr->names.count ? values[0] : expr->constant;
    /* A comparison would turn a missing value into a number. */
    for (size_t i = 0; i < expr->names.count; i++)
        if (isnan(values[i]))
            return NAN;
    g_mutex_lock(&expr->engine->lock);
    for (size_t i = 0; i < expr->names.count; i++)
        expr->engine->variables[i] = values[i];
    const double value = mupEval(parser_holding(expr));
    g_mutex_unlock(&expr->engine->lock);
    return value;
}
