/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHECK_SHRINK_H
#define _CHECK_SHRINK_H

#include "run.h"

/* For a @plan that has ids: now and then, give its object the shape of a large one. */
void plan_shrink(struct plan *plan, u64 *random);

#endif /* _CHECK_SHRINK_H */
