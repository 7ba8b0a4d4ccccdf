#include "cli/command.h"

static pxc_status run(const pxc_call *call, pxc_error *error)
{
    return pxc_job_execute(call->job, &pxc_job_kind_run, call->operands.at[0], error);
}

const pxc_command pxc_command_run = {
    .name = "run",
    .operands = "STUDY",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Run a Monte Carlo over every corner",
    .example = "pixchar run charge_transfer.yaml -n 500 --set params.cst1=700f -o runs/large",
    .options = (const pxc_option *const[]){PXC_STUDY_OPTIONS, NULL},
    .writes_report = true,
    .run = run,
};
