#include "jobs/run.h"

#include "engine/accuracy.h"
#include "jobs/kinds.h"
#include "report/digest.h"

static pxc_plan *load_plan(pxc_study *study, pxc_error *error)
{
    pxc_job_skip_other_kinds(&pxc_job_kind_run, study);
    return pxc_plan_load(study, error);
}

static bool check(pxc_job *job, pxc_study *study, pxc_error *error)
{
    const pxc_plan *plan = load_plan(study, error);
    return plan && pxc_run_check_plan(job, plan, error);
}

bool pxc_run_check_accuracy(pxc_job *job, const pxc_plan *plan, pxc_store *store, pxc_error *error)
{
    g_autoptr(pxc_results) results = pxc_results_load(plan, store, error);
    g_autoptr(json_t) accuracy =
        results ? pxc_accuracy_check(results, pxc_job_pool(job), error) : NULL;
    return accuracy && pxc_store_put_document(store, "accuracy", accuracy, error);
}

static bool publish(pxc_job *job, pxc_store *store, pxc_error *error)
{
    g_auto(pxc_run_review) review = {0};
    if (!pxc_run_review_open(&review, job, store, error))
        return false;
    g_autoptr(pxc_page) page = review.report.page = pxc_page_new(job->summary);
    pxc_report_run(&review.report);
    pxc_digest_run(job->digest, job->summary);
    return pxc_job_write_report(job, page, error);
}

static bool run(pxc_job *job, pxc_study *study, pxc_error *error)
{
    const pxc_plan *plan = load_plan(study, error);
    if (!plan || !pxc_job_claim_folder(job, study->name, error))
        return false;
    g_autoptr(pxc_campaign) campaign = pxc_campaign_new(plan, pxc_job_pool(job));
    if (!pxc_campaign_probe(campaign, error))
        return false;
    g_autoptr(pxc_store) store = campaign->store =
        pxc_job_create_store(job, &pxc_job_kind_run, study, error);
    return store && pxc_store_put_columns(store, plan->column_names, error) &&
           pxc_campaign_train(campaign, error) &&
           pxc_campaign_verify(campaign, 0, plan->samples, NULL, NULL, error) &&
           pxc_run_check_accuracy(job, plan, store, error) &&
           pxc_job_note_effort(job, store, error) && publish(job, store, error);
}

const pxc_job_kind pxc_job_kind_run = {
    .name = "run", .load_plan = load_plan, .check = check, .run = run, .publish = publish};
