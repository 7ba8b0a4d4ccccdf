/* Q-Q plots and quantiles at the worst corner. */
#pragma once

#include "report/run_report.h"

void pxc_report_tails(const pxc_run_report *report);
