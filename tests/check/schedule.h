/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHECK_SCHEDULE_H
#define _CHECK_SCHEDULE_H

#include "state.h"

void schedule_begin(void);
/* Before a step at @site; or with NULL, when the present CPU cannot go on. */
unsigned int schedule_next(const struct site *site);
void schedule_call_ended(void);

#endif /* _CHECK_SCHEDULE_H */
