/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between kernels and machines, found by feature. */
#ifndef _WF_COMPAT_H
#define _WF_COMPAT_H

#ifdef CONFIG_GENERIC_ATOMIC64
#error "waitfree needs native 64-bit atomics: CONFIG_GENERIC_ATOMIC64 makes them of a lock"
#endif

#endif /* _WF_COMPAT_H */
