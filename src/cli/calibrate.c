#include "cli/command.h"

static pxc_status run(const pxc_call *call, pxc_error *error)
{
    return pxc_job_execute(call->job, &pxc_job_kind_calibrate, call->operands.at[0], error);
}

const pxc_command pxc_command_calibrate = {
    .name = "calibrate",
    .operands = "STUDY",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Find component values that meet a target or minimise a statistic",
    .example = "pixchar calibrate cfb_calibration.yaml --set calibrate.params.cfb.bits=6",
    .options = (const pxc_option *const[]){PXC_STUDY_OPTIONS, NULL},
    .writes_report = true,
    .run = run,
};
