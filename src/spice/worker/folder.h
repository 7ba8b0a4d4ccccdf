/* The worker's private folder, which is its current directory. */
#pragma once

#include <stdbool.h>

/* Prepares the folder, and has it removed and the process ended as soon as the parent is gone. */
bool folder_enter(const char *path);

_Noreturn void folder_leave_and_exit(void);
