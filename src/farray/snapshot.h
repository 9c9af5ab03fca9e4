/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_SNAPSHOT_H
#define _WF_SNAPSHOT_H

#include <waitfree/snapshot.h>

struct wf_snapshot *wf_snapshot_make(unsigned int m, unsigned int room, unsigned int kind,
				     gfp_t gfp);
long wf_snapshot_typed_footprint(unsigned int words, unsigned int align);
long wf_snapshot_bytes(const struct wf_snapshot *snap);
bool wf_snapshot_is_typed(const struct wf_snapshot *snap);
unsigned int wf_snapshot_words(const struct wf_snapshot *snap);

#endif /* _WF_SNAPSHOT_H */
