/* Files that appear whole or not at all: written beside their place, then renamed into it. */
#pragma once

#include "base/error.h"

#include <stdio.h>

/* A file that is not yet whole has a name that starts so. */
#define PXC_PARTIAL_PREFIX ".pixchar-partial-"

typedef struct {
    FILE *stream;
    char *path;
    char *partial_path;
} pxc_output;

/* Makes the folder if need be. After success, pxc_output_finish() must follow. */
bool pxc_output_open(pxc_output *output, const char *folder, const char *name, pxc_error *error);

/* Puts the file in its place, or removes it if any write failed. */
bool pxc_output_finish(pxc_output *output, pxc_error *error);

bool pxc_output_write(const char *folder, const char *name, const char *text, pxc_error *error);
