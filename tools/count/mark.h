/* SPDX-License-Identifier: GPL-2.0 */
/* How calls.c, in an arm64 guest, tells plugin.c, in QEMU, when to count. */
#ifndef _TOOLS_COUNT_MARK_H
#define _TOOLS_COUNT_MARK_H

/* These move a number to the zero register, which does nothing, and which no compiler emits. */
#define MARK_START	0xd28eecdf
#define MARK_STOP	0xd28eecff

#endif /* _TOOLS_COUNT_MARK_H */
