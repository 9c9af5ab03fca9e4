/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _PRIVILEGE_H
#define _PRIVILEGE_H

/* Print one result a line.  The calling thread loses CAP_SYS_ADMIN. */
void check_privilege(void);

#endif /* _PRIVILEGE_H */
