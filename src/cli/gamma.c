#include "cli/command.h"
#include "jobs/driver.h"

static pxc_status run(const pxc_call *call, pxc_error *error)
{
    return pxc_job_execute(call->job, &pxc_job_kind_gamma, call->operands.at[0], error);
}

const pxc_command pxc_command_gamma = {
    .name = "gamma",
    .operands = "STUDY",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Solve a gamma ladder, and find its registers for a target",
    .example = "pixchar gamma gamma.yaml --set ladder.target.peak=400",
    .options = (const pxc_option *const[]){PXC_STUDY_OPTIONS, NULL},
    .writes_report = true,
    .run = run,
};
