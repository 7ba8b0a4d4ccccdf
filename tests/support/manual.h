/* Reading the manual's pages. */
#pragma once

#include "support/harness.h"

/* Their paths within the checkout, the README among them. */
pxc_names list_pages(void);

/* The first group of each match. ^ and $ stand for the ends of a line. */
pxc_names find_all(const char *pattern, const char *content);
