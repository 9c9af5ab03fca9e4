// SPDX-License-Identifier: GPL-2.0
static void check_lock(struct wf_spinlock *(*create)(void))
{
	struct list_head first, last;
	struct wf_spinlock *lock;
	LIST_HEAD(list);

	if (!MADE(lock, create()))
		return;
	append(lock, &last, &list);
	prepend(lock, &first, &list);
	EXPECT(list.next == &first && list.prev == &last);
	wf_spinlock_destroy(lock);
}

void check(void)
{
	check_lock(create_urgent);
	check_lock(create_tree);
	check_lock(create_counting_down);
}
