/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_KFUNCS_H
#define _WF_KFUNCS_H

/* The Kbuild file finds out whether the kernel can give a module's functions to BPF. */
#ifdef WF_HAS_KFUNCS
void wf_kfuncs_register(void);
#else
static inline void wf_kfuncs_register(void)
{
}
#endif

#endif /* _WF_KFUNCS_H */
