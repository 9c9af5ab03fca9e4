/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_COMBINE_H
#define _WF_COMBINE_H

#include "small_object.h"

bool wf_combine(struct wf_universal *object, unsigned int me, u64 link);

#endif /* _WF_COMBINE_H */
