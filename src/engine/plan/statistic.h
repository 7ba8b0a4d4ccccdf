/* An expression over one corner's figures. A name is a path into that corner's summary, such as
 * uniformity.128.fitted.cv, or else a parameter or a value of the nominal sample.
 * With "first." in front it is taken at the first corner. */
#pragma once

#include "engine/plan/plan.h"

typedef struct {
    pxc_names path;      /* into the summary; empty for a formula */
    bool of_first;       /* taken at the first corner, whichever is asked for */
    pxc_formula formula; /* on the nominal sample */
} pxc_statistic_term;

struct pxc_statistic {
    pxc_expr *expr;
    pxc_statistic_term *terms; /* for each name of expr */
    const char *unit;
};

const pxc_statistic *pxc_statistic_read(pxc_plan *plan, const pxc_node *node, pxc_error *error);

static inline const char *pxc_statistic_text(const pxc_statistic *self)
{
    return pxc_expr_text(self->expr);
}

/* The unit of one that is a lone name, with "%" for a fraction; else "". */
static inline const char *pxc_statistic_unit(const pxc_statistic *self)
{
    return self->unit;
}
