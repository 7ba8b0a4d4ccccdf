#include "engine/run/trim_solve.h"

#include "base/number.h"
#include "engine/plan/inputs.h"
#include "stats/root.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

enum {
    MOST_NEWTON_STEPS = 30
};

/* All as shares of a parameter's range. */
static const double resolution = 2e-5;
static const double probe_step = 5e-3;
static const double longest_step = 0.3;

bool pxc_trim_try(const pxc_trim *trim, const pxc_chain *chain, const double *values, pxc_row *row,
                  pxc_error *error)
{
    pxc_row fresh;
    pxc_inputs_draw(chain->plan, &fresh, row->corner, row->role, row->index);
    fresh.runs = row->runs;
    pxc_row_clear(row);
    *row = fresh;
    for (size_t i = 0; i < trim->params.count; i++)
        row->values[trim->params.at[i].input] = values[i];
    return pxc_chain_run(chain, row, error);
}

static double miss(const pxc_trim *trim, const pxc_row *row, size_t target)
{
    return row->values[trim->targets.at[target].column] - trim->targets.at[target].value;
}

static double span(const pxc_trimmed *param)
{
    return param->max - param->min;
}

static bool solve_one(const pxc_trim *trim, const pxc_chain *chain, pxc_trim_point *point,
                      pxc_row *row, pxc_error *error)
{
    const pxc_trimmed *param = trim->params.at;
    const pxc_column *column = &chain->plan->columns.at[trim->targets.at->column];
    pxc_root root = pxc_root_start(param->min, param->max, point->values[0], point->slope);
    double reached[2] = {NAN, NAN};
    for (;;) {
        point->values[0] = root.x;
        if (!pxc_trim_try(trim, chain, point->values, row, error))
            return false;
        if (row->failure)
            return true;
        reached[0] = fmin(reached[0], row->values[trim->targets.at->column]);
        reached[1] = fmax(reached[1], row->values[trim->targets.at->column]);
        if (!pxc_root_update(&root, miss(trim, row, 0)))
            break;
        point->slope = root.slope;
        /* A short step to an end of the range is no sign of a root. */
        if (fabs(root.x - point->values[0]) <= resolution * span(param) &&
            (miss(trim, row, 0) == 0 || (root.x != param->min && root.x != param->max)))
            return true;
    }
    pxc_row_fail(
        row, "unreachable", "no %s from %s to %s brings %s to %s; it was seen from %s to %s",
        param->name, pxc_number_si(param->min, param->unit).text,
        pxc_number_si(param->max, param->unit).text, column->name,
        pxc_number_si(trim->targets.at->value, column->unit).text,
        pxc_number_si(reached[0], column->unit).text, pxc_number_si(reached[1], column->unit).text);
    return true;
}

/* Fills step with Newton's, in shares of each range; NaN if the targets do not fix the parameters.
 */
static bool find_step(const pxc_trim *trim, const pxc_chain *chain, const double *values,
                      pxc_row *row, double *step, pxc_error *error)
{
    const size_t count = trim->params.count;
    double slopes[PXC_MAX_TRIMMED][PXC_MAX_TRIMMED];
    double misses[PXC_MAX_TRIMMED];
    /* The point itself comes last, so that the row is left as it is there. */
    for (size_t moved = 0; moved <= count; moved++) {
        double trial[PXC_MAX_TRIMMED];
        memcpy(trial, values, sizeof trial);
        if (moved < count) {
            const pxc_trimmed *param = &trim->params.at[moved];
            step[moved] = values[moved] > param->min + span(param) / 2 ? -probe_step : probe_step;
            trial[moved] += step[moved] * span(param);
        }
        if (!pxc_trim_try(trim, chain, trial, row, error))
            return false;
        if (row->failure)
            return true;
        for (size_t i = 0; i < count; i++)
            *(moved < count ? &slopes[i][moved] : &misses[i]) = miss(trim, row, i);
    }
    /* Each target is scaled by its own slopes, since volts and amperes may stand side by side. */
    for (size_t i = 0; i < count; i++) {
        double size = 0;
        for (size_t j = 0; j < count; j++) {
            slopes[i][j] = (slopes[i][j] - misses[i]) / step[j];
            size = fmax(size, fabs(slopes[i][j]));
        }
        for (size_t j = 0; j < count; j++)
            slopes[i][j] /= size;
        misses[i] /= -size;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array_with_tda(*slopes, count, count, PXC_MAX_TRIMMED);
    gsl_vector_view answer = gsl_vector_view_array(misses, count);
    size_t order[PXC_MAX_TRIMMED];
    gsl_permutation pivots = {count, order};
    int sign = 0;
    const bool solved = gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign) == 0 &&
                        gsl_linalg_LU_svx(&matrix.matrix, &pivots, &answer.vector) == 0;
    for (size_t i = 0; i < count; i++)
        step[i] = solved ? misses[i] : NAN;
    return true;
}

/* Newton's method, kept inside the ranges, which GSL's root finders cannot do. */
static bool solve_several(const pxc_trim *trim, const pxc_chain *chain, pxc_trim_point *point,
                          pxc_row *row, pxc_error *error)
{
    const size_t count = trim->params.count;
    for (size_t i = 0; i < count; i++)
        point->values[i] =
            isnan(point->values[i]) ? pxc_trimmed_at(&trim->params.at[i], 0.5) : point->values[i];
    for (size_t turn = 0; turn < MOST_NEWTON_STEPS; turn++) {
        double step[PXC_MAX_TRIMMED] = {0};
        if (!find_step(trim, chain, point->values, row, step, error))
            return false;
        double longest = 0;
        for (size_t i = 0; i < count; i++)
            longest = isfinite(step[i]) ? fmax(longest, fabs(step[i])) : INFINITY;
        /* Simulation noise in the slopes limits how short the steps get. */
        if (row->failure || longest <= resolution * (turn < MOST_NEWTON_STEPS / 2 ? 1 : 50))
            return true;
        if (isinf(longest))
            break;
        for (size_t i = 0; i < count; i++) {
            const pxc_trimmed *param = &trim->params.at[i];
            const double moved =
                point->values[i] + step[i] * fmin(1, longest_step / longest) * span(param);
            point->values[i] = fmin(fmax(moved, param->min), param->max);
        }
    }
    pxc_row_fail(
        row, "unreachable",
        "no values within the ranges were found to meet all targets; widen the ranges, and "
        "see that each parameter moves a target of its own");
    return true;
}

/* An array takes the code that is nearest to the exact answer. */
static bool choose_codes(const pxc_trim *trim, const pxc_chain *chain, const double *exact,
                         pxc_row *row, pxc_error *error)
{
    double values[PXC_MAX_TRIMMED];
    bool moved = false;
    for (size_t i = 0; i < trim->params.count; i++) {
        values[i] = pxc_trimmed_nearest(&trim->params.at[i], exact[i]);
        moved |= values[i] != exact[i];
    }
    return !moved || pxc_trim_try(trim, chain, values, row, error);
}

bool pxc_trim_solve(const pxc_trim *trim, const pxc_chain *chain, pxc_trim_point *point,
                    pxc_row *row, pxc_error *error)
{
    return (trim->params.count == 1 ? solve_one : solve_several)(trim, chain, point, row, error) &&
           (row->failure || choose_codes(trim, chain, point->values, row, error));
}
