/* A netlist's structure: subcircuits, parameters, instances, analyses and measures. Read-only. */
#pragma once

#include "deck/reader.h"

typedef struct pxc_block pxc_block;

typedef struct {
    const pxc_card *card;
    const pxc_block *definition; /* if the card is a .subckt */
} pxc_item;

typedef struct {
    const pxc_card *card;
    const pxc_field *field;
} pxc_param;

/* The top level, or the body of one .subckt. */
struct pxc_block {
    const pxc_block *parent; /* the block in which it is written */
    const pxc_card *header;  /* NULL at the top */
    pxc_fields header_fields;
    PXC_LIST(pxc_item) items;
    GHashTable *definitions; /* name to pxc_block */
    GHashTable *params;      /* name to pxc_param; the last definition holds */
    pxc_names param_names;
};

typedef struct pxc_instance pxc_instance;
struct pxc_instance {
    const char *path; /* "xpixel.m1" */
    const pxc_card *card;
    const pxc_instance *parent;
    const pxc_block *subcircuit; /* what an X card calls */
};

typedef struct {
    const char *name;
    const pxc_card *card;
    pxc_fields fields; /* .meas, analysis, name, ... */
    const char *unit;
} pxc_measure;

typedef struct {
    const pxc_source *file;
    pxc_block top; /* without the cards that are listed apart below */
    PXC_LIST(const pxc_instance *) instances;
    GHashTable *instances_by_path;
    PXC_LIST(pxc_measure) measures;
    PXC_LIST(const pxc_card *) analyses;
    pxc_fields options;      /* of every top-level .options, but for temp */
    const char *temperature; /* from .temp or .options; NULL if not given */
} pxc_netlist;

/* The study's arena owns the netlist. */
const pxc_netlist *pxc_netlist_load(pxc_study *study, const pxc_source *file, pxc_error *error);

/* The field of an X card that names its subcircuit. */
const pxc_field *pxc_netlist_callee(pxc_fields fields);
