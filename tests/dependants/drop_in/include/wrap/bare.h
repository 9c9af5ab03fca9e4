/* SPDX-License-Identifier: GPL-2.0 */
/* A header that embeds a counter, and leaves its includes to the files that include it. */
#ifndef _WRAP_BARE_H
#define _WRAP_BARE_H

struct bare {
	struct percpu_counter uses;
};

#endif /* _WRAP_BARE_H */
