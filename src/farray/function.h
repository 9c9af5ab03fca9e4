/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_FUNCTION_H
#define _WF_FUNCTION_H

#include "nodes.h"

/* Carry component @i to the root. */
void wf_formula_propagate(struct wf_farray *array, unsigned int i, unsigned int me);

#endif /* _WF_FUNCTION_H */
