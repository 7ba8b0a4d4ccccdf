/* Makes the polynomial of a fit step from the training pixels of one corner. */
#pragma once

#include "engine/run/chain.h"

/* index is the step's, and rows are that corner's training pixels. Those that failed, or whose
 * readings clipped, are left out. Sets the lesson's fit, or its failure, and describes the fit in
 * described.CORNER.COLUMN as {pixels, rms_residual, inputs: [{name, centre, scale}], terms:
 * [{powers, coefficient}]}. */
void pxc_fits_make(const pxc_plan *plan, size_t index, const pxc_row *rows, pxc_lesson *lesson,
                   pxc_arena *arena, json_t *described);
