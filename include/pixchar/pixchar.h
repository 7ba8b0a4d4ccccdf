/* libpixchar: Monte Carlo characterisation of OLED pixel and sensing circuits.
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef PIXCHAR_PIXCHAR_H
#define PIXCHAR_PIXCHAR_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PXC_API __attribute__((visibility("default")))

/* The values are the exit statuses of the pixchar command. */
typedef enum pxc_status {
    PXC_OK = 0,
    PXC_SPEC_MISSED = 1,
    PXC_BAD_INPUT = 2,
    PXC_FAILED = 3,
    PXC_INTERRUPTED = 130
} pxc_status;

typedef struct pxc_error {
    pxc_status status;
    char message[2048]; /* "file:line: cause; what to do", in UTF-8 */
} pxc_error;

/* The settings and the outcome of one piece of work. Use a job from one thread at a time. */
typedef struct pxc_job pxc_job;

/* Called now and then, from one thread at a time, though not always the caller's. */
typedef void pxc_progress_fn(const char *stage, size_t done, size_t total, void *user);

PXC_API const char *pxc_version(void);

/* The caller frees the job with pxc_job_free(), which accepts NULL. */
PXC_API pxc_job *pxc_job_new(void);
PXC_API void pxc_job_free(pxc_job *job);

/* Replaces one value of the study, as in "params.cst1=700f" or "samples=500". Copies the text. */
PXC_API void pxc_job_override(pxc_job *job, const char *assignment);

/* How many simulations run at once; 0, the default, means one for each core. */
PXC_API void pxc_job_set_workers(pxc_job *job, unsigned workers);

/* The time limit of each simulation. */
PXC_API void pxc_job_set_timeout(pxc_job *job, double seconds);

PXC_API void pxc_job_on_progress(pxc_job *job, pxc_progress_fn *callback, void *user);

/* Asks a running job to stop. Safe in a signal handler and from any thread. */
PXC_API void pxc_job_cancel(pxc_job *job);

/* Runs a study's Monte Carlo and leaves the results in folder, which must not hold a run.
 * Every status but PXC_OK comes with a message in *error. */
PXC_API pxc_status pxc_job_run(pxc_job *job, const char *study_path, const char *folder,
                               pxc_error *error);

/* The text of summary.json after a run that reached its end, or NULL. The job owns it. */
PXC_API const char *pxc_job_summary(const pxc_job *job);

#ifdef __cplusplus
}
#endif

#endif
