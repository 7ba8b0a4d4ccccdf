/* What the libraries below us need before they are safe to call. */
#pragma once

#include <locale.h>

/* Gives this thread a decimal point whatever the host program's locale, and stops GSL from
 * aborting on errors. Every public entry point and every new thread starts with it. */
locale_t pxc_numerics_enter(void);

/* Takes what pxc_numerics_enter() returned. */
void pxc_numerics_leave(locale_t previous);
