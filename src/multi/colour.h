/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_MULTI_COLOUR_H
#define _WF_MULTI_COLOUR_H

#include "state.h"

unsigned int wf_forest_colours(unsigned int id, const u16 *ancestors, unsigned int *parents);

#endif /* _WF_MULTI_COLOUR_H */
