// SPDX-License-Identifier: GPL-2.0
/* Our own tracepoints, for a kernel whose own we may not fire. */
#define CREATE_TRACE_POINTS
#include "trace.h"
