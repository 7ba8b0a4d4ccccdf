#include "cli/command.h"

static pxc_status run(const pxc_call *call, pxc_error *error)
{
    return pxc_job_republish(call->job, call->operands.at[0], error);
}

const pxc_command pxc_command_report = {
    .name = "report",
    .operands = "DIR",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Write a run's report and tables again, from its run.db",
    .example = "pixchar report runs/charge_transfer",
    .options = (const pxc_option *const[]){&pxc_option_output, &pxc_option_force, NULL},
    .writes_report = true,
    .run = run,
};
