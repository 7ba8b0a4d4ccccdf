#include "stats/root.h"

#include <math.h>

enum {
    MOST_EVALUATIONS = 60,
    MOST_WITHOUT_BRACKET = 6
};

pxc_root pxc_root_start(double low, double high, double guess, double slope)
{
    const pxc_point none = {NAN, NAN};
    return (pxc_root){.x = isnan(guess) ? (low + high) / 2 : fmin(fmax(guess, low), high),
                      .slope = slope,
                      .low = low,
                      .high = high,
                      .last = none,
                      .below = none,
                      .above = none,
                      .steps_before = {INFINITY, INFINITY}};
}

static double within_bracket(pxc_root *root, double secant)
{
    const double low = fmin(root->below.x, root->above.x);
    const double high = fmax(root->below.x, root->above.x);
    /* Steps that do not halve in two turns mean that the secant is creeping. */
    const double step = fabs(secant - root->last.x);
    const bool useful = secant > low && secant < high && step < root->steps_before[1] / 2;
    root->steps_before[1] = root->steps_before[0];
    root->steps_before[0] = useful ? step : (high - low) / 2;
    return useful ? secant : (low + high) / 2;
}

/* NaN once both ends have been tried. */
static double without_bracket(const pxc_root *root, double secant)
{
    if (root->evaluations == 1 && !isfinite(secant)) {
        const double middle = (root->low + root->high) / 2;
        return root->x + (root->x > middle ? -1 : 1) * (root->high - root->low) / 10;
    }
    if (root->evaluations <= MOST_WITHOUT_BRACKET && secant > root->low && secant < root->high)
        return secant;
    if (!root->tried_high && (root->tried_low || !(secant < root->x)))
        return root->high;
    return root->tried_low ? NAN : root->low;
}

bool pxc_root_update(pxc_root *root, double y)
{
    const pxc_point here = {root->x, y};
    if (isnan(y) || ++root->evaluations > MOST_EVALUATIONS)
        return false;
    root->tried_low |= here.x == root->low;
    root->tried_high |= here.x == root->high;
    if (root->evaluations > 1 && here.x != root->last.x)
        root->slope = (y - root->last.y) / (here.x - root->last.x);
    root->last = here;
    if (y == 0)
        return true;
    *(y < 0 ? &root->below : &root->above) = here;
    const double secant = here.x - y / root->slope;
    const bool bracketed = !isnan(root->below.x) && !isnan(root->above.x);
    const double next = bracketed ? within_bracket(root, secant) : without_bracket(root, secant);
    root->x = isnan(next) ? root->x : next;
    return !isnan(next);
}
