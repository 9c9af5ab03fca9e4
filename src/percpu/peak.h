/* SPDX-License-Identifier: GPL-2.0 */
/* The high-water mark's path of last resort, which the checker also enters directly. */
#ifndef _WF_PEAK_H
#define _WF_PEAK_H

#include <waitfree/peak.h>

/* A call's goal is this, or a value to raise the mark to.  A read is a raise to 0. */
#define WF_PEAK_RESET	(-1)

s64 wf_peak_ask(struct wf_peak *peak, s64 goal, unsigned int me);

#endif /* _WF_PEAK_H */
