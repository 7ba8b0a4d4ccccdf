/* Takes an ADC's code over the sensing link. */
#pragma once

#include "engine/run/chain.h"

/* They follow the reading's column and that of its code. */
enum {
    PXC_TRANSMIT_DROPS = 2, /* the packets that were dropped */
    PXC_TRANSMIT_ERROR = 3  /* the code that the controller holds, less the one that was sent */
};

/* Adds those two columns, if the converter has a link. */
bool pxc_transmit_add_columns(pxc_plan *plan, const pxc_converter *converter, pxc_column reading,
                              pxc_place place, pxc_error *error);

/* Returns what the controller holds after asking for the step's reading, whose value and code are
 * as the ADC gave them. Only verified pixels meet the link's faults. */
double pxc_transmit(const pxc_chain *chain, const pxc_step *step, double value, pxc_row *row);
