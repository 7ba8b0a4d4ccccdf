#include "base/expr.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <muParserDLL.h>
#include <string.h>

struct pxc_expr {
    const char *text;
    pxc_names names;
    muParserHandle_t parser; /* NULL for a lone number or a lone name */
    double constant;
    double *variables;
    GMutex lock;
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
    pxc_expr *expr = object;
    mupRelease(expr->parser);
    g_mutex_clear(&expr->lock);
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
static const char *rewrite(pxc_arena *arena, pxc_expr *expr, GString *out)
{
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
        } else if (at[0] == '*' && at[1] == '*') {
            g_string_append_c(out, '^');
            at += 2;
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

/* Returns NULL, or what is wrong. */
static const char *compile(pxc_arena *arena, pxc_expr *expr, const char *spelt)
{
    expr->parser = mupCreate(muBASETYPE_FLOAT);
    g_mutex_init(&expr->lock);
    pxc_arena_adopt(arena, expr, release);
    mupDefineFun1(expr->parser, "log", log, 1);
    mupDefineFun1(expr->parser, "floor", floor, 1);
    mupDefineFun1(expr->parser, "ceil", ceil, 1);
    mupDefineFun1(expr->parser, "round", round, 1);
    mupDefineFun2(expr->parser, "pow", pow, 1);
    mupDefineMultFun(expr->parser, "min", least, 1);
    mupDefineMultFun(expr->parser, "max", most, 1);
    mupDefineFun3(expr->parser, "clamp", limit, 1);
    expr->variables = PXC_NEW(arena, double, expr->names.count);
    for (size_t i = 0; i < expr->names.count; i++)
        mupDefineVar(expr->parser, pxc_arena_printf(arena, "v%zu", i), &expr->variables[i]);
    mupSetExpr(expr->parser, spelt);
    int results = 0;
    mupEvalMulti(expr->parser, &results);
    if (!mupError(expr->parser))
        return results == 1 ? NULL : "it has a stray comma; decimals take a point";
    const char *token = mupGetErrorToken(expr->parser);
    if (g_ascii_isalpha(token[0]) && !(token[0] == 'v' && g_ascii_isdigit(token[1])))
        return pxc_arena_printf(arena, "\"%s\" is no function, or has the wrong arguments", token);
    return "an operator, a value or a bracket is missing or out of place";
}

pxc_expr *pxc_expr_parse(pxc_arena *arena, const char *text, pxc_place place, pxc_error *error)
{
    /* muparser keeps the text of an error in one static buffer. */
    static GMutex compiling;
    pxc_expr *expr = PXC_NEW(arena, pxc_expr, 1);
    expr->text = pxc_arena_strdup(arena, text);
    if (pxc_number_parse(text, &expr->constant))
        return expr;
    g_autoptr(GString) spelt = g_string_new(NULL);
    const char *cause =
        strlen(text) <= PXC_MAX_EXPRESSION_BYTES ? rewrite(arena, expr, spelt) : NULL;
    if (strlen(text) > PXC_MAX_EXPRESSION_BYTES || expr->names.count > PXC_EXPR_MAX_NAMES) {
        cause = "it is too long; split it into several";
    } else if (assigns(text) || strchr(text, '"')) {
        cause = "it is not arithmetic; compare with ==";
    } else if (!cause && strcmp(spelt->str, " v0 ") != 0) {
        g_mutex_lock(&compiling);
        cause = compile(arena, expr, spelt->str);
        g_mutex_unlock(&compiling);
    }
    if (!cause)
        return expr;
    pxc_fail_at(error, place, "cannot read the expression \"%.200s\": %s", text, cause);
    return NULL;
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
    if (!expr->parser)
        return expr->names.count ? values[0] : expr->constant;
    /* A comparison would turn a missing value into a number. */
    for (size_t i = 0; i < expr->names.count; i++)
        if (isnan(values[i]))
            return NAN;
    g_mutex_lock(&expr->lock);
    for (size_t i = 0; i < expr->names.count; i++)
        expr->variables[i] = values[i];
    const double value = mupEval(expr->parser);
    g_mutex_unlock(&expr->lock);
    return value;
}
