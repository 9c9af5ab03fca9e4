/* SPDX-License-Identifier: GPL-2.0 */
/* The table of names.  name.c explains. */
#ifndef _WF_NAME_H
#define _WF_NAME_H

#include "kinds.h"

/* It does not change while it is in the table. */
struct wf_name {
	int id;
	enum wf_ioc_type type;
	void *object;
	unsigned int flags;
	unsigned int words, ids;	/* as in struct wf_measures */
	unsigned long *claimed;		/* a bit for each of those ids that is in use */
	bool withdrawn;
	unsigned long grace;		/* the period that began then */
	char text[WF_IOC_NAME_SIZE];
	unsigned long own_claims[];
};

/* As __wf_name_create(), for an owner who keeps a bitmap of the ids that it has @claimed. */
struct wf_name *wf_name_share(enum wf_ioc_type type, void *object, const char *text,
			      unsigned int flags, unsigned long *claimed);

/* Take it out of the table ahead of wf_name_destroy(), so that many can share one wait. */
void wf_name_withdraw(struct wf_name *name);

/* From any context, in a section of private/grace.h.  Each gives NULL if there is none. */
const struct wf_name *wf_name_by_id(int id);
const struct wf_name *wf_name_by_text(const char *text);

/* One named object, as it was at one moment. */
struct wf_listing {
	struct wf_ioc_listing head;	/* all but what a caller of the ioctl fills in */
	const void *object;
	u64 value[];
};

/* The first at @place in the table or after, for kvfree().  NULL if none, or an ERR_PTR(). */
struct wf_listing *wf_name_list(unsigned int place);

#endif /* _WF_NAME_H */
