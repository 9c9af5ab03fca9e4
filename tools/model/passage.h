/* SPDX-License-Identifier: GPL-2.0 */
/* What the models of the locks share. */
#ifndef _MODEL_PASSAGE_H
#define _MODEL_PASSAGE_H

#include "type.h"

void passage_pick(const struct subject *subject, struct picker *picker, struct call *call);
bool passage_step(const struct subject *subject, __u64 *count, const struct call *call,
		  unsigned int threads);
extern const struct verb passage_verbs[];

#define LOCK(name, ...) \
	{ name, { __VA_ARGS__ }, .state_words = 1, .blocks = true, .pick = passage_pick, \
	  .step = passage_step }

#endif /* _MODEL_PASSAGE_H */
