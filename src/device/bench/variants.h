/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_VARIANTS_H
#define _WF_VARIANTS_H

#include "worker.h"

const struct wf_workload *wf_find_workload(unsigned int variant);

#endif /* _WF_VARIANTS_H */
