/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_PAGES_H
#define _WF_PAGES_H

#include <linux/gfp.h>
#include <linux/types.h>

bool wf_has_room(u64 bytes, gfp_t gfp);
void *wf_pages_alloc(size_t size, gfp_t gfp, int node);

#endif /* _WF_PAGES_H */
