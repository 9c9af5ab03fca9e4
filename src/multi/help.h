/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_MULTI_HELP_H
#define _WF_MULTI_HELP_H

#include "state.h"

void wf_help_neighbours(struct wf_multi *multi, unsigned int me,
			const struct wf_multi_request *request);
int wf_run_and_help(struct wf_multi *multi, unsigned int me,
		    const struct wf_multi_request *request);

#endif /* _WF_MULTI_HELP_H */
