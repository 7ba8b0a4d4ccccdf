/* What a measurement file says outside its numbers: in its notes, its headings and its name. */
#pragma once

#include "base/table.h"
#include "base/units.h"

typedef struct {
    double value;      /* in the base of its unit; NaN if nothing was found */
    const char *unit;  /* that base; NULL for a bare number */
    size_t start, end; /* of the words that state it */
} pxc_fact;

/* Lists of words are written "vd|vds|drain voltage". Letter case is ignored, and a blank in a word
 * stands for a blank, an underscore, a dot or nothing. */

/* Finds "KEY = 5 V", "KEY (V): 5", and as in the names of files "KEYm5", "KEY0p1" and "5KEY". */
pxc_fact pxc_fact_in_text(const char *text, const char *keys, char decimal);

/* Finds a number by its unit alone, as the area in "Green device, 4 mm2". */
pxc_fact pxc_fact_with_unit(const char *text, const char *base, char decimal);

/* The last note above the line that states it, or else the first below it, or else the file's name.
 * With no keys, it goes by the unit. */
pxc_fact pxc_fact_in_file(const pxc_table *table, size_t line, const char *keys, const char *base);

/* The cells that follow a note's cell of this text, in the last such note above the table. */
pxc_names pxc_fact_setting(const pxc_table *table, const char *name);

/* A cell of those as a number, or NaN. */
double pxc_fact_number(const pxc_table *table, pxc_names cells, size_t index);

/* The file's name without its folder and its extension. */
const char *pxc_fact_stem(pxc_arena *arena, const pxc_source *source);

/* If text starts with one of the words, what follows the longest of them; else NULL. */
const char *pxc_words_after(const char *text, const char *words);

bool pxc_words_occur(const char *text, const char *words);

/* The text without these words, and without the punctuation that they leave over. */
const char *pxc_words_remove(pxc_arena *arena, const char *text, const char *words);
