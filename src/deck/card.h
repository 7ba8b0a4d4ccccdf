/* One logical line of a netlist, split into fields. */
#pragma once

#include "base/error.h"

/* Byte offsets into a card's text. */
typedef struct {
    size_t start, end;
} pxc_span;

typedef struct {
    const char *key; /* of key=value; NULL for a positional field */
    const char *value;
    pxc_span span; /* of the value */
} pxc_field;

typedef PXC_LIST(pxc_field) pxc_fields;

typedef struct {
    const char *text; /* continuations joined, comments gone, lower case outside double quotes */
    const char *name; /* the first word: "r1", ".param" */
    pxc_place place;
} pxc_card;

/* Field 0 is the card's name. Brackets and quotes keep their contents in one field. */
pxc_fields pxc_card_fields(pxc_arena *arena, const pxc_card *card);

const pxc_field *pxc_fields_find(pxc_fields fields, const char *key);

/* How many fields come before the first key=value or "params:". */
size_t pxc_fields_positional(pxc_fields fields);

/* A value without the braces or quotes around it. */
const char *pxc_field_bare(pxc_arena *arena, const pxc_field *field);

bool pxc_card_is(const pxc_card *card, const char *name);
