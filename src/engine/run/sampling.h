/* How the verified samples are run: all at once, until the yield is decided, or steered towards
 * failures. Each stage follows from the rows before it, so no result depends on timing. */
#pragma once

#include "engine/run/campaign.h"

/* Runs the verified samples of a trained campaign that has a store, but for those stored already.
 */
bool pxc_sampling_run(pxc_campaign *campaign, pxc_error *error);

/* NULL if the plan can be run in shards; else a sentence that says why not. */
const char *pxc_sampling_why_not_shard(const pxc_plan *plan);
