/* The kinds of job, and the ways into them. */
#pragma once

#include "jobs/job.h"

extern const pxc_job_kind pxc_job_kind_run;
extern const pxc_job_kind pxc_job_kind_calibrate;
extern const pxc_job_kind pxc_job_kind_panel;

/* Loads the study with the job's overrides, and runs it as that kind. */
pxc_status pxc_job_execute(pxc_job *job, const pxc_job_kind *kind, const char *path,
                           pxc_error *error);

/* Checks a study as the kind that its keys point to. */
pxc_status pxc_job_check(pxc_job *job, const char *path, pxc_error *error);

/* Writes a stored run's files again, into job->folder if that is set. */
pxc_status pxc_job_republish(pxc_job *job, const char *folder, pxc_error *error);

/* The kind that a study's keys point to. */
const pxc_job_kind *pxc_job_kind_of(const pxc_study *study);

/* The kind of a stored run. */
const pxc_job_kind *pxc_job_stored_kind(pxc_store *store, pxc_error *error);

/* Counts the keys that mark other kinds as read, so that one study can serve several commands. */
void pxc_job_skip_other_kinds(const pxc_job_kind *kind, pxc_study *study);
