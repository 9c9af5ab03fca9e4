/* SPDX-License-Identifier: GPL-2.0 */
/* The terms of a formula. */
#ifndef _WF_DEVICE_FARRAY_H
#define _WF_DEVICE_FARRAY_H

#include "type.h"

int wf_term_convert(struct wf_term *to, struct wf_ioc_term from);

#endif /* _WF_DEVICE_FARRAY_H */
