// SPDX-License-Identifier: GPL-2.0
#include <linux/export.h>
#include <waitfree/private/participant.h>

/* Operations in progress on this CPU, over all objects. */
DEFINE_PER_CPU(unsigned int, wf_depth);
EXPORT_PER_CPU_SYMBOL_GPL(wf_depth);
