// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>
#include <linux/moduleparam.h>

#include "pair.h"

static bool portable __ro_after_init;
module_param(portable, bool, 0444);
MODULE_PARM_DESC(portable, "Do without a 16-byte swap, even if the machine has one");

bool wf_use_pairs(void)
{
	return !portable && wf_has_cmpxchg_pair();
}
