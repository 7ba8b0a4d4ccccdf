/* Turns a netlist and all that it includes into one list of cards. No comment and no control
 * block gets through, since ngspice runs commands from both while it loads a deck. */
#pragma once

#include "deck/card.h"
#include "study/study.h"

typedef PXC_LIST(pxc_card) pxc_cards;

bool pxc_cards_read(pxc_study *study, const pxc_source *file, pxc_cards *cards, pxc_error *error);
