/* What became of the verified pixels' readings on the sensing link. */
#pragma once

#include "engine/run/results.h"

/* Adds summary.link.CORNER: {readings, sent, dropped, lost, wrong}, if the plan has a link. */
void pxc_packets_describe(const pxc_results *results, json_t *summary);
