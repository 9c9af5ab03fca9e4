// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>
#include <linux/moduleparam.h>

#include "pair.h"

static bool portable __ro_after_init;
module_param(portable, bool, 0444);
MODULE_PARM_DESC(portable, "Do without a 16-byte swap, even if the machine has one");

/*
 * An arm64 kernel turns to LSE once its CPUs are up, and built-in code can create an object
 * before that.  An object is measured and then laid out, so the first answer has to stand.
 */
static bool had_lse_at_first_use(void)
{
	enum { UNASKED, ABSENT, PRESENT };
	static atomic_t answer = ATOMIC_INIT(UNASKED);
	int unasked = UNASKED;

	if (unlikely(atomic_read(&answer) == UNASKED))
		atomic_try_cmpxchg_relaxed(&answer, &unasked,
					   wf_has_cmpxchg_pair() ? PRESENT : ABSENT);
	return atomic_read(&answer) == PRESENT;
}

bool wf_use_pairs(void)
{
	if (portable)
		return false;
	return IS_ENABLED(CONFIG_ARM64) ? had_lse_at_first_use() : wf_has_cmpxchg_pair();
}
