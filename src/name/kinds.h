/* SPDX-License-Identifier: GPL-2.0 */
/* What can be told of each kind of object that can have a name. */
#ifndef _WF_KINDS_H
#define _WF_KINDS_H

#include <waitfree/name.h>

struct wf_measures {
	unsigned int words;	/* that its value has at most */
	unsigned int ids;	/* if each takes one caller at a time */
	long bytes;
	bool read_only;		/* to BPF programs */
};

struct wf_kind {
	const char *name;
	bool is_signed;
	struct wf_measures (*measure)(void *object);
	/* Returns how many words it gave, or an errno. */
	int (*read)(void *object, u64 *value, unsigned int words);
};

/* NULL if objects of @type cannot have names, or have not been built. */
const struct wf_kind *wf_kind_of(unsigned int type);

#endif /* _WF_KINDS_H */
