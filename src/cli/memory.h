#pragma once

/* Makes a lack of memory end the program with a message and PXC_FAILED, where it would abort. */
void pxc_memory_guard(void);
