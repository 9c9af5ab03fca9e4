/* SPDX-License-Identifier: GPL-2.0 */
/* Copying a user's bytes, of any size and alignment, to and from shared words. */
#ifndef _WF_BYTES_H
#define _WF_BYTES_H

#include <linux/atomic.h>
#include <linux/string.h>

#include "../core/memory.h"

static __always_inline void wf_bytes_get(void *to, const atomic64_t *from, size_t size)
{
	for (; size; from++) {
		u64 word = atomic64_read(from);

		if (unlikely(size < sizeof(word))) {
			memcpy(to, &word, size);
			return;
		}
		memcpy(to, &word, sizeof(word));
		to += sizeof(word);
		size -= sizeof(word);
	}
}

static __always_inline void wf_bytes_put(atomic64_t *to, const void *from, size_t size)
{
	while (size) {
		size_t part = sizeof(u64);
		u64 word = 0;

		if (likely(size >= sizeof(word))) {
			memcpy(&word, from, sizeof(word));
		} else {
			part = size;
			memcpy(&word, from, part);
		}
		atomic64_set(to++, word);
		from += part;
		size -= part;
	}
}

/*
 * For a few words, a call to memset() or memcpy() costs more than the work.  The
 * barriers keep the compiler from making one of these loops.
 */
static __always_inline void wf_result_clear(u64 *result, size_t size)
{
	unsigned int i;

	for (i = 0; i < wf_words_for(size); i++) {
		result[i] = 0;
		barrier();
	}
}

static __always_inline void wf_result_give(void *to, const u64 *result, size_t size)
{
	if (!to)
		return;
	for (; size >= sizeof(u64); size -= sizeof(u64), to += sizeof(u64)) {
		memcpy(to, result++, sizeof(u64));
		barrier();
	}
	if (unlikely(size))
		memcpy(to, result, size);
}

#endif /* _WF_BYTES_H */
