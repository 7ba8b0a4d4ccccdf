/* The random numbers that a netlist draws by itself, with agauss() and its kin. */
#pragma once

#include "deck/card.h"

bool pxc_random_is_drawn(const char *text);

/* Replaces each draw by its nominal value. */
void pxc_random_remove(GString *deck);
