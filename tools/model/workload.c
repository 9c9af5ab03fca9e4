// SPDX-License-Identifier: GPL-2.0
/* A loop to be timed.  It has no shape and no verbs, as only wfctl bench uses it. */
#include "type.h"

static const struct verb verbs[] = { {} };

const struct model_type workload_model = {
	.example = { WF_TYPE_WORKLOAD, .size = 1 },
	.nr_variants = WF_WORKLOAD_ADD_BATCH_PEER + 1,
	.retired_variant = WF_WORKLOAD_COUNTER + 1,
	.verbs = verbs,
};
