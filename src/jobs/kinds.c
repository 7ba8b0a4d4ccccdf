#include "jobs/kinds.h"

#include "base/numerics.h"
#include "jobs/driver.h"
#include "jobs/fit.h"
#include "store/folder.h"
#include "study/yaml_tree.h"

#include <string.h>

/* A study is of the first kind whose key it has. */
static const pxc_job_kind *const kinds[] = {
    &pxc_job_kind_panel, &pxc_job_kind_run,  &pxc_job_kind_calibrate,
    &pxc_job_kind_gamma, &pxc_job_kind_link, &pxc_job_kind_fit,
};

void pxc_job_skip_other_kinds(const pxc_job_kind *kind, pxc_study *study)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i] != kind && kinds[i]->key)
            pxc_node_skip(pxc_node_get(study->root, kinds[i]->key));
}

const pxc_job_kind *pxc_job_kind_of(const pxc_study *study)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (kinds[i]->key && pxc_tree_find(study->root, kinds[i]->key) != PXC_NONE &&
            !pxc_driver_is_in_loop(kinds[i], study))
            return kinds[i];
    return &pxc_job_kind_run;
}

/* A study with no samples of its own would only be told that its netlist is missing. */
static bool suits(const pxc_job_kind *kind, const pxc_study *study, pxc_error *error)
{
    const pxc_job_kind *own = pxc_job_kind_of(study);
    return kind != &pxc_job_kind_run || own->load_plan ||
           pxc_tree_find(study->root, "compensation") != PXC_NONE ||
           pxc_fail_at(error, (pxc_place){study->file, 0}, "this study is for pixchar %s",
                       own->name);
}

/* With no kind, checks the study. */
static pxc_status work_on_study(pxc_job *job, const pxc_job_kind *kind, const char *path,
                                pxc_error *error)
{
    locale_t previous = pxc_numerics_enter();
    g_autoptr(pxc_arena) arena = pxc_arena_new();
    pxc_study *study = pxc_job_load_study(job, arena, path, error);
    const bool done = study && suits(kind, study, error) &&
                      (kind ? kind->run : pxc_job_kind_of(study)->check)(job, study, error);
    pxc_numerics_leave(previous);
    return pxc_job_conclude(job, done, error);
}

pxc_status pxc_job_execute(pxc_job *job, const pxc_job_kind *kind, const char *path,
                           pxc_error *error)
{
    return work_on_study(job, kind, path, error);
}

pxc_status pxc_job_check(pxc_job *job, const char *path, pxc_error *error)
{
    return work_on_study(job, NULL, path, error);
}

pxc_status pxc_job_run(pxc_job *job, const char *study_path, const char *folder, pxc_error *error)
{
    job->folder = pxc_arena_strdup(job->arena, folder);
    g_string_truncate(job->digest, 0);
    return pxc_job_execute(job, &pxc_job_kind_run, study_path, error);
}

const pxc_job_kind *pxc_job_stored_kind(pxc_store *store, pxc_error *error)
{
    g_autoptr(json_t) run = pxc_store_get_document(store, "run", error);
    const char *name = pxc_json_get_text(run, "kind");
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (strcmp(kinds[i]->name, name) == 0)
            return kinds[i];
    if (run)
        pxc_fail(error, PXC_BAD_INPUT, "%s holds no run of a kind that this pixchar knows",
                 pxc_store_folder(store));
    return NULL;
}

/* Even when forced, another run's run.db must not end up under this one's tables. */
static bool claim_other_folder(pxc_job *job, pxc_error *error)
{
    if (pxc_folder_has(job->folder, "run.db") || pxc_folder_has(job->folder, PXC_SUBMISSION_RECORD))
        return pxc_fail(error, PXC_BAD_INPUT,
                        "%s holds another run; choose another folder for the report with -o",
                        job->folder);
    if (!pxc_job_claim_folder(job, "", error))
        return false;
    if (!pxc_folder_holds_run(job->folder))
        return true;
    const int lock = pxc_folder_lock(job->folder, error);
    if (lock < 0)
        return false;
    pxc_folder_remove_outputs(job->folder);
    pxc_folder_unlock(job->folder, lock);
    return true;
}

pxc_status pxc_job_republish(pxc_job *job, const char *folder, pxc_error *error)
{
    locale_t previous = pxc_numerics_enter();
    g_autoptr(pxc_store) store = pxc_store_open(folder, error);
    const pxc_job_kind *kind = store ? pxc_job_stored_kind(store, error) : NULL;
    const bool elsewhere = job->folder && !pxc_folder_is_same(job->folder, folder);
    job->folder = job->folder ? job->folder : pxc_arena_strdup(job->arena, folder);
    const bool done =
        kind && (!elsewhere || claim_other_folder(job, error)) && kind->publish(job, store, error);
    pxc_numerics_leave(previous);
    return pxc_job_conclude(job, done, error);
}
