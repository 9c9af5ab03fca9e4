/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_DEVICE_H
#define _WF_DEVICE_H

#ifdef CONFIG_WAITFREE_DEVICE
int wf_device_register(void);
void wf_device_unregister(void);
#else
static inline int wf_device_register(void)
{
	return 0;
}

static inline void wf_device_unregister(void)
{
}
#endif

#endif /* _WF_DEVICE_H */
