/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_LLSC_WIDE_H
#define _WF_LLSC_WIDE_H

#include <waitfree/llsc.h>

unsigned int wf_llsc_wide_words(const struct wf_llsc_wide *var);

#endif /* _WF_LLSC_WIDE_H */
