/* The job that fits measured curves. */
#pragma once

#include "fit/fit.h"
#include "jobs/job.h"

typedef struct {
    const char *name; /* as the command line has it */
    const char *title;
    bool (*fit)(pxc_fit *fit, pxc_error *error);
} pxc_fit_subject;

typedef struct {
    const pxc_fit_subject *subject;
    pxc_names paths; /* of files, or of folders of them */
    pxc_fit_options options;
    const char *base; /* the study that study.yaml derives from; may be NULL */
} pxc_fit_request;

extern const pxc_job_kind pxc_job_kind_fit;

pxc_status pxc_job_fit(pxc_job *job, const pxc_fit_request *request, pxc_error *error);

/* ---- fit_files.c ---- */

/* Adds study.yaml to the result. base may be NULL. */
bool pxc_fit_derive_study(pxc_fit *fit, pxc_study *base, const char *folder, pxc_error *error);

/* Refuses a folder that holds a file of a name that the result would take. */
bool pxc_fit_check_names(const json_t *result, const char *folder, pxc_error *error);

/* Writes the cards and the tables, and lists them in the summary. */
bool pxc_fit_write_files(const json_t *result, const char *folder, json_t *summary,
                         pxc_error *error);
