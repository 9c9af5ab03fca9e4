// SPDX-License-Identifier: GPL-2.0
void check(void)
{
	struct wf_farray *array;
	bool is_record;
	s64 result;

	if (!MADE(array, create_depths(20)))
		return;
	EXPECT(!enqueued(array, 19, &result) && !enqueued(array, 19, &result) && result == 2);
	EXPECT(!enqueued(array, 0, &result) && result == 2);
	EXPECT(!note_wait(array, 0, 9, &is_record) && is_record);
	EXPECT(!note_wait(array, 0, 5, &is_record) && !is_record);
	EXPECT(!wf_farray_read(array, &result, sizeof(result)) && result == 9);
	wf_farray_destroy(array);

	if (!MADE(array, create_negatives(20)))
		return;
	EXPECT(!wf_farray_write(array, 0, -1) && !wf_farray_write(array, 19, S64_MIN));
	EXPECT(!wf_farray_read(array, &result, sizeof(result)) && result == 2);
	wf_farray_destroy(array);
}
