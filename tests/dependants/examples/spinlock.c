// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct list_head first, last;
	struct wf_spinlock *lock;
	LIST_HEAD(list);

	if (!MADE(lock, create_urgent()))
		return;
	append(lock, &last, &list);
	prepend(lock, &first, &list);
	EXPECT(list.next == &first && list.prev == &last);
	wf_spinlock_destroy(lock);
}
