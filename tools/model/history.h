/* SPDX-License-Identifier: GPL-2.0 */
/* Judging a history. */
#ifndef _MODEL_HISTORY_H
#define _MODEL_HISTORY_H

#include "subject.h"

/* An object that has properties in place of a model counts as linearizable if it has them. */
enum verdict { LINEARIZABLE, NOT_LINEARIZABLE, UNDECIDED };

void history_order_by_stamps(struct history *history);
enum verdict history_check(const struct history *history, const unsigned int *needed);

#endif /* _MODEL_HISTORY_H */
