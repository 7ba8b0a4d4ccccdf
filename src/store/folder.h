/* A run's folder: whether it is free, who writes to it, and clearing it. */
#pragma once

#include "base/sources.h"

/* What pixchar submit leaves in a folder whose results are still to come. */
#define PXC_SUBMISSION_RECORD "slurm/jobs.json"

bool pxc_folder_has(const char *folder, const char *name);

/* Whether both paths lead to one existing folder or file. */
bool pxc_folder_is_same(const char *one, const char *other);

/* Whether it holds an earlier run, or parts of one. */
bool pxc_folder_holds_run(const char *folder);

/* Refuses a folder in which a new run would remove or replace one of its own inputs. written has
 * patterns for the names of its results, with spaces between. */
bool pxc_folder_check_inputs(const char *folder, const char *written, const pxc_sources *inputs,
                             pxc_error *error);

/* Makes the folder and keeps other writers out. Returns the lock, or -1. The system releases it
 * when the process ends, however that happens. */
int pxc_folder_lock(const char *folder, pxc_error *error);
void pxc_folder_unlock(const char *folder, int lock);

/* For the holder of the lock. The first removes all that was published from run.db, and the second
 * run.db itself. Neither touches the user's own files. */
void pxc_folder_remove_outputs(const char *folder);
void pxc_folder_remove_database(const char *folder);
