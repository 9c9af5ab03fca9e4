/* SPDX-License-Identifier: GPL-2.0 */
/* Atomic registers that each hold a view, and have one writer.  bank.c has the algorithm. */
#ifndef _WF_BANK_H
#define _WF_BANK_H

#include "view.h"

struct wf_bank;

/* Each id owns @registers of up to @items, all empty.  Without @values, values read as 0. */
struct wf_bank *wf_bank_layout(struct wf_block *block, unsigned int ids, unsigned int registers,
			       unsigned int items, bool values);
void wf_bank_write(struct wf_bank *bank, unsigned int me, unsigned int reg,
		   const struct wf_view *view);
void wf_bank_read(struct wf_bank *bank, unsigned int me, unsigned int owner, unsigned int reg,
		  struct wf_view *view);

#endif /* _WF_BANK_H */
