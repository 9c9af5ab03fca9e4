// SPDX-License-Identifier: GPL-2.0
#include "participant.h"

/* Operations in progress on this CPU, over all objects. */
DEFINE_PER_CPU(unsigned int, wf_depth);
