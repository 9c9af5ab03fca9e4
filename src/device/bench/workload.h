/* SPDX-License-Identifier: GPL-2.0 */
/* The workloads whose share of reads can be chosen.  scaling.h has the others. */
#ifndef _WF_WORKLOAD_H
#define _WF_WORKLOAD_H

#include "worker.h"

/* By enum wf_ioc_workload. */
extern const struct wf_workload wf_workloads[WF_WORKLOAD_PRIOLOCK + 1];

#endif /* _WF_WORKLOAD_H */
