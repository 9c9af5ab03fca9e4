// SPDX-License-Identifier: GPL-2.0
static struct wf_renaming *all_names;
static unsigned int uses;

/* Each use is inside the last, until the names run out. */
static void use_and_nest(char *buffer)
{
	EXPECT(!*buffer);
	*buffer = 1;
	if (++uses < ARRAY_SIZE(scratch))
		EXPECT(!with_scratch(all_names, use_and_nest));
	else
		EXPECT(with_scratch(all_names, use_and_nest) == -ENOSPC);
}

void check(void)
{
	if (!MADE(all_names, create_names()))
		return;
	EXPECT(!with_scratch(all_names, use_and_nest));
	EXPECT(wf_renaming_acquire(all_names) == 0);
	wf_renaming_destroy(all_names);
}
