/* The nominal waveforms, as engine/run/observe.h keeps them. */
#pragma once

#include "report/page.h"

void pxc_report_waveforms(pxc_page *page, const json_t *observed);
