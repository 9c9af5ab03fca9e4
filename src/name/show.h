/* SPDX-License-Identifier: GPL-2.0 */
/* What an operator is shown: the module's totals, and the files in debugfs. */
#ifndef _WF_SHOW_H
#define _WF_SHOW_H

#include <uapi/linux/waitfree.h>

void wf_totals_get(struct wf_ioc_totals *totals);
void wf_debugfs_start(void);
void wf_debugfs_stop(void);

#endif /* _WF_SHOW_H */
