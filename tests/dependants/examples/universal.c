// SPDX-License-Identifier: GPL-2.0
static void check_peak(void)
{
	struct wf_universal *object;
	struct peak peak = { 5, 1 };
	u64 elapsed;

	EXPECT(offer(&peak, &(struct peak){ 5, 2 }, NULL) == WF_UNCHANGED && peak.when == 1);
	EXPECT(!offer(&peak, &(struct peak){ 6, 3 }, NULL) && peak.value == 6 && peak.when == 3);
	if (!MADE(object, create_peak()))
		return;
	EXPECT(!record(object, 5, 1) && !record(object, 4, 2));
	EXPECT(!age_of(object, 10, &elapsed) && elapsed == 9);
	wf_universal_destroy(object);
}

static int push_or_pop(struct wf_attempt *attempt, void *root, const void *arg, void *result)
{
	struct frame frame = { arg ? *(const u64 *)arg : 0, *(u32 *)root };

	if (!arg)
		return pop(attempt, root, arg, result);
	return wf_block_alloc(attempt, root) ?: wf_block_write(attempt, *(u32 *)root, &frame);
}

void check(void)
{
	static const struct wf_linked type = {
		push_or_pop, sizeof(u32), sizeof(struct frame), sizeof(u64), 1, 1
	};
	struct wf_large *stack;
	u64 value, top;

	check_peak();
	if (!MADE(stack, wf_large_create(&type, GFP_KERNEL)))
		return;
	/* It has one block, which each pop must free. */
	for (value = 1; value < 4; value++)
		EXPECT(!wf_large_apply(stack, &value, NULL) && !wf_large_apply(stack, NULL, &top) &&
		       top == value);
	EXPECT(wf_large_apply(stack, NULL, &top) == -ENOENT);
	wf_large_destroy(stack);
}
