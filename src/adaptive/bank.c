// SPDX-License-Identifier: GPL-2.0
/*
 * Registers of up to N values, from reads and writes of words.
 *
 * A register is a word that names one of its owner's buffers.  A write fills another
 * buffer and names that.  A reader copies, and then checks the buffer's stamp.
 *
 * If that fails the reader posts a request and tries once more.  Each write looks at
 * one reader, in turn, and answers a request by pinning the present buffer for it.
 * A buffer that nobody names waits in line for a write for each reader.  So if
 * the second try fails too, the reader has had its turn and its answer is there.
 * A write that moves a pin can put two buffers in line, but that shortens no wait:
 * a request follows a reuse, and from the first reuse on the line is full.
 *
 * Both take O(1) accesses beside the view's own words, whatever N is.  The turns are
 * those of ../core/wide.c, but with one writer they need no cmpxchg.
 */
#include "bank.h"

/* Above the number of a buffer is a stamp or, in an answer, the request's count. */
#define BUFFER_BITS	16
#define NO_BUFFER	0

struct buffer {
	atomic64_t stamp;
	atomic64_t count;
	atomic64_t word[];
};

/* Private, like a link. */
struct owner {
	u64 writes;
	unsigned int turn;
	unsigned int fresh;		/* buffers that it has ever used */
	unsigned int first, last;	/* in line */
	unsigned int waiting;
};

struct link {
	u16 references;
	u16 next;
};

struct wf_bank {
	unsigned int readers, buffers, stride;
	atomic64_t *pointers;
	atomic64_t *requests;	/* of each reader: a count, and the owner as an id */
	atomic64_t *answers;
	void *memory;
	struct owner *owners;
	struct link *links;
	u64 *asked;		/* the count of each reader; private */
};

struct wf_bank *wf_bank_layout(struct wf_arena *arena, unsigned int owners, unsigned int readers,
			       unsigned int items)
{
	/* For R readers: the present one, R pinned, R + 1 in line, and one being filled. */
	struct wf_bank plan = { readers, 2 * readers + 3 };
	struct wf_bank *self = wf_carve(arena, 1, sizeof(plan));

	plan.stride = sizeof(struct buffer) + 2 * items * sizeof(atomic64_t);
	plan.pointers = wf_carve(arena, owners, sizeof(atomic64_t));
	plan.requests = wf_carve(arena, readers, sizeof(atomic64_t));
	plan.answers = wf_carve(arena, owners * readers, sizeof(atomic64_t));
	plan.memory = wf_carve(arena, owners * plan.buffers, plan.stride);
	plan.owners = wf_carve(arena, owners, sizeof(*plan.owners));
	plan.links = wf_carve(arena, owners * plan.buffers, sizeof(*plan.links));
	plan.asked = wf_carve(arena, readers, sizeof(*plan.asked));
	return wf_layout_end(self, &plan, sizeof(plan));
}

static unsigned int buffer_in(u64 word)
{
	return word & (BIT(BUFFER_BITS) - 1);
}

static struct buffer *buffer_of(const struct wf_bank *bank, unsigned int owner, unsigned int number)
{
	return bank->memory + (size_t)(owner * bank->buffers + number - 1) * bank->stride;
}

static struct link *link_of(const struct wf_bank *bank, unsigned int owner, unsigned int number)
{
	return &bank->links[owner * bank->buffers + number - 1];
}

static unsigned int take_buffer(struct wf_bank *bank, unsigned int me)
{
	struct owner *mine = &bank->owners[me];
	unsigned int number = mine->first;

	if (mine->waiting <= bank->readers)
		return ++mine->fresh;
	mine->first = link_of(bank, me, number)->next;
	mine->waiting--;
	return number;
}

/* Have one more reference to buffer @new, and one fewer to @old. */
static void move_reference(struct wf_bank *bank, unsigned int me, unsigned int old,
			   unsigned int new)
{
	struct owner *mine = &bank->owners[me];

	if (new != NO_BUFFER)
		link_of(bank, me, new)->references++;
	if (old == NO_BUFFER || --link_of(bank, me, old)->references)
		return;
	if (mine->waiting++)
		link_of(bank, me, mine->last)->next = old;
	else
		mine->first = old;
	mine->last = old;
}

/* Answer the reader whose turn it is, if it has asked us something new. */
static void serve(struct wf_bank *bank, unsigned int me)
{
	struct owner *mine = &bank->owners[me];
	atomic64_t *answer = &bank->answers[me * bank->readers + mine->turn];
	u64 request = atomic64_read(&bank->requests[mine->turn]), old = atomic64_read(answer);
	u64 count = request >> WF_ID_BITS;
	unsigned int number;

	wf_after_load();
	mine->turn = mine->turn + 1 < bank->readers ? mine->turn + 1 : 0;
	if (wf_id_in(request) != me || count == old >> BUFFER_BITS)
		return;
	number = buffer_in(atomic64_read(&bank->pointers[me]));
	atomic64_set(answer, count << BUFFER_BITS | number);
	wf_after_store();
	move_reference(bank, me, buffer_in(old), number);
}

void wf_bank_write(struct wf_bank *bank, unsigned int me, const struct wf_view *view)
{
	atomic64_t *pointer = &bank->pointers[me];
	unsigned int number = take_buffer(bank, me), old = buffer_in(atomic64_read(pointer));
	struct buffer *buffer = buffer_of(bank, me, number);
	u64 stamped = ++bank->owners[me].writes << BUFFER_BITS | number;

	atomic64_set(&buffer->stamp, stamped);
	wf_after_store();
	atomic64_set(&buffer->count, view->count);
	wf_items_store(buffer->word, view);
	wf_after_load();
	wf_reg_store(pointer, stamped);

	move_reference(bank, me, old, number);
	serve(bank, me);
}

/* Copy the buffer in @word, and return whether @word has its stamp. */
static bool copy(const struct wf_bank *bank, unsigned int owner, u64 word, struct wf_view *view)
{
	const struct buffer *buffer;

	view->count = 0;
	if (buffer_in(word) == NO_BUFFER)
		return true;
	buffer = buffer_of(bank, owner, buffer_in(word));
	wf_items_load(view, buffer->word, atomic64_read(&buffer->count));
	wf_after_load();
	return atomic64_read(&buffer->stamp) == word;
}

/* make scale counts register.h's accesses, of which a read and a write here have one each. */
static u64 load_uncounted(const atomic64_t *word)
{
	u64 value;

	wf_after_load();
	value = atomic64_read(word);
	wf_after_load();
	return value;
}

void wf_bank_read(struct wf_bank *bank, unsigned int me, unsigned int owner, struct wf_view *view)
{
	const atomic64_t *pointer = &bank->pointers[owner];

	if (likely(copy(bank, owner, wf_reg_load(pointer), view)))
		return;
	atomic64_set(&bank->requests[me], ++bank->asked[me] << WF_ID_BITS | owner);
	wf_after_store();
	if (!copy(bank, owner, load_uncounted(pointer), view))
		copy(bank, owner, load_uncounted(&bank->answers[owner * bank->readers + me]), view);
}
