// SPDX-License-Identifier: GPL-2.0
/* The present participant, as an id. */
#include <linux/export.h>
#include <waitfree/ids.h>
#include <waitfree/private/participant.h>

/**
 * wf_ids() - how many ids wf_id_get() can return
 *
 * Context: Any.
 * Return: Four for each possible CPU.
 */
unsigned int wf_ids(void)
{
	return wf_participants();
}
EXPORT_SYMBOL_GPL(wf_ids);

/**
 * wf_id_get() - disable preemption, and get an id that nobody else has
 *
 * It is this CPU's at this nesting depth, so whatever interrupts gets another.
 * What it holds in an object stays held for the next to get the same id.
 *
 * Context: Any.  Until wf_id_put() it counts as a call in progress.
 * Return: The id, or -EBUSY if nested too deeply.
 */
int wf_id_get(void)
{
	return wf_enter();
}
EXPORT_SYMBOL_GPL(wf_id_get);

/**
 * wf_id_put() - undo the latest wf_id_get()
 * @id: what that returned
 *
 * Context: That of wf_id_get().
 */
void wf_id_put(unsigned int id)
{
	wf_leave(id);
}
EXPORT_SYMBOL_GPL(wf_id_put);
