/* Works out how ngspice is to take each measure: from a .meas card where it can, which keeps all
 * digits, and else from a script. */
#pragma once

#include "deck/netlist.h"

/* Whether a top-level card is an order: an analysis, a measure or what serves one. */
bool pxc_measures_take(const pxc_card *card);

/* Fills the netlist's analyses, measures and signals. */
bool pxc_measures_read(pxc_loader *loader, pxc_netlist *netlist, pxc_cards orders, pxc_node *bench);
