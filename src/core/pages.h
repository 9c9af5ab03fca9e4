/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_PAGES_H
#define _WF_PAGES_H

#include <linux/gfp.h>
#include <linux/types.h>

/* What wf_bare_page_alloc() gives, which is a whole page on most machines. */
#define WF_PAGE_BYTES	4096

bool wf_has_room(u64 bytes, gfp_t gfp);
void *wf_pages_alloc(size_t size, gfp_t gfp, int node);
void *wf_bare_page_alloc(gfp_t gfp);
void wf_bare_page_free(void *page);

#endif /* _WF_PAGES_H */
