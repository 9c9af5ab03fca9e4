/* SPDX-License-Identifier: GPL-2.0 */
/* What all per-CPU snapshots share. */
#ifndef _WF_PERCPU_SNAPSHOT_H
#define _WF_PERCPU_SNAPSHOT_H

int wf_undo_start(void);
void wf_undo_stop(void);

#endif /* _WF_PERCPU_SNAPSHOT_H */
