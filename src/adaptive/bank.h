/* SPDX-License-Identifier: GPL-2.0 */
/* Atomic registers that each hold a view, and have one writer.  bank.c has the algorithm. */
#ifndef _WF_BANK_H
#define _WF_BANK_H

#include "view.h"

struct wf_bank;

/* Each owner has a register of up to @items, which starts empty. */
struct wf_bank *wf_bank_layout(struct wf_arena *arena, unsigned int owners, unsigned int readers,
			       unsigned int items);
void wf_bank_write(struct wf_bank *bank, unsigned int me, const struct wf_view *view);
void wf_bank_read(struct wf_bank *bank, unsigned int me, unsigned int owner, struct wf_view *view);

#endif /* _WF_BANK_H */
