/* Headless Chromium, driven through a pipe by its DevTools protocol. */
#pragma once

#include "support/harness.h"

#include <stdio.h>

typedef struct {
    GPid process;
    FILE *commands, *answers;
    const char *session;
    json_int_t last_command;
    bool loaded;
    const char *address;
    GString *faults;
} browser;

/* Its profile goes into the current directory. */
browser browser_start(void);
void browser_stop(browser *self);

/* Opens a report on a wide screen, on a phone and on paper, and prints it to PATH.pdf. Returns a
 * line for each fault, which starts with its kind: console, request, overlap, clipped, overflow,
 * wording or print. */
const char *browser_faults(browser *self, const char *path);
