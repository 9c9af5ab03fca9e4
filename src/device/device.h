/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_DEVICE_H
#define _WF_DEVICE_H

int wf_device_register(void);
void wf_device_unregister(void);

#endif /* _WF_DEVICE_H */
