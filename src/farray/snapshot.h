/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_SNAPSHOT_H
#define _WF_SNAPSHOT_H

#include <waitfree/snapshot.h>

unsigned int wf_snapshot_words(const struct wf_snapshot *snap);

#endif /* _WF_SNAPSHOT_H */
