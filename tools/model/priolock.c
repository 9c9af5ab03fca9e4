// SPDX-License-Identifier: GPL-2.0
#include "passage.h"

static const struct subject subjects[] = {
	LOCK("priolock", WF_TYPE_PRIOLOCK),
	{}
};

const struct model_type priolock_model = {
	.example = { WF_TYPE_PRIOLOCK },
	.shape = "",
	.is_signed = true,
	.verbs = passage_verbs,
	.subjects = subjects,
};
