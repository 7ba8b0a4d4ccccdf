/* A netlist made ready to be written again and again with other values. First ask its knobs for
 * all that will be set or read, then seal it; from then on it is read-only and thread-safe. */
#pragma once

#include "deck/layout.h"

typedef struct {
    const pxc_netlist *netlist;
    pxc_knobs knobs;
    const pxc_timing *timing; /* NULL without a phase table */
    size_t stop_time;         /* knob of .tran; PXC_NONE if unknown */
    pxc_layout layout;
} pxc_deck;

typedef enum {
    PXC_AS_WRITTEN,
    PXC_SAFER,   /* more iterations and shorter steps, at no loss of accuracy */
    PXC_TIGHTER, /* trtol / 10, and steps a quarter as long */
    PXC_TIGHTEST /* reltol / 10 as well */
} pxc_accuracy;

typedef struct {
    const pxc_setting *settings; /* one for each knob */
    pxc_accuracy accuracy;
    /* For a deck that is exported: its title, and a name for each measure. Else NULL. */
    const char *title;
    const char *const *measure_names;
} pxc_deck_request;

/* timing may be NULL. The study's arena owns the deck. */
pxc_deck *pxc_deck_new(pxc_study *study, const pxc_source *netlist, pxc_node *timing,
                       pxc_error *error);

void pxc_deck_seal(pxc_deck *deck);

/* Settings that keep every knob as it is written. */
pxc_setting *pxc_deck_settings(const pxc_deck *deck, pxc_arena *arena);

/* Writes a deck that needs no other file. */
bool pxc_deck_write(const pxc_deck *deck, pxc_deck_request request, GString *out, pxc_error *error);

/* The card behind a line (from 1) of a deck that was not exported, or NULL. */
const pxc_card *pxc_deck_card_at(const pxc_deck *deck, size_t line);

/* ngspice prints most measures with 7 digits, and those of kind "param" with 16. So a deck that
 * is not exported repeats measure K as a param with this name. */
#define PXC_EXACT_MEASURE "pxc_exact_%zu"
