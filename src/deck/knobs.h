/* The values of a netlist that a study sets or reads: parameters, instance attributes, the
 * temperature, and expressions over them. */
#pragma once

#include "base/expr.h"
#include "deck/attribute.h"

typedef enum {
    PXC_KEEP,
    PXC_SET,
    PXC_SHIFT, /* add to what the netlist says, which may itself depend on other knobs */
    PXC_SCALE
} pxc_adjustment;

/* One simulation has one of these for each knob. */
typedef struct {
    pxc_adjustment how;
    double value;
} pxc_setting;

typedef struct {
    const char *name; /* NULL for an expression */
    const char *written;
    const pxc_card *card;          /* where it is written; NULL if on no card */
    pxc_span span;                 /* empty if the card leaves it out */
    const pxc_instance *enclosing; /* the instance in whose body the card is; NULL at the top */
    bool adjustable;               /* decks leave a gap for it */
    pxc_expr *expr;                /* NULL if only ngspice can work it out */
    size_t *operands;              /* the knob for each name of expr */
} pxc_knob;

typedef struct {
    pxc_arena *arena;
    const pxc_netlist *netlist;
    PXC_LIST(pxc_knob) all;
    GHashTable *by_name;
    size_t depth;
} pxc_knobs;

/* Every deck has this one. */
enum {
    PXC_KNOB_TEMPERATURE = 0
};

void pxc_knobs_init(pxc_knobs *knobs, pxc_arena *arena, const pxc_netlist *netlist);

/* The knob of a top-level .param, "temp" or "path.attribute", or PXC_NONE. */
size_t pxc_knobs_find(pxc_knobs *knobs, const char *name);

/* The same, and settings for it will take effect. */
size_t pxc_knobs_adjust(pxc_knobs *knobs, const char *name);

/* A knob that is worked out from top-level parameters; with a name, others can use it.
 * PXC_NONE if it cannot be worked out. */
size_t pxc_knobs_define(pxc_knobs *knobs, const char *name, const char *text, pxc_place place,
                        pxc_error *error);

/* NaN if only ngspice can work it out. */
double pxc_knobs_value(const pxc_knobs *knobs, const pxc_setting *settings, size_t knob);
