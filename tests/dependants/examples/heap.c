// SPDX-License-Identifier: GPL-2.0
static u64 digits;

static void note(u64 cookie)
{
	digits = 10 * digits + cookie;
}

void check(void)
{
	struct wf_heap *heap;

	if (!MADE(heap, wf_heap_create(WF_HEAP_SKEW, 3, 0, GFP_KERNEL)))
		return;
	EXPECT(!defer(heap, 30, 1) && !defer(heap, 10, 2) && !defer(heap, 20, 3));
	drain(heap, note);
	EXPECT(digits == 231);
	wf_heap_destroy(heap);
}
