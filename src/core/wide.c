// SPDX-License-Identifier: GPL-2.0
/*
 * LL/SC on W words, in O(W) steps and O(NW) space.
 *
 * After Jayanti and Petrovic, "Efficient Wait-Free Implementation of Multiword
 * LL/SC Variables".  The tag names the buffer that holds the value.  A writer
 * fills its spare buffer, swings the tag to it and gets another in return.
 *
 * A reader that cannot get a clean copy posts a request.  Writers take turns
 * to look at the readers' seats, and answer a request by trading their spare,
 * filled with the present value, for the reader's.  A replaced buffer is not
 * reused until every seat has had its turn.  So when a reader has copied a
 * buffer, either the copy is good or an answer is waiting.
 *
 * This departs from the paper in four ways.
 *
 * A reader first tries a validated copy, and writers go round the seats only
 * while some request is posted.  Otherwise a writer takes back the buffer that
 * it replaced, so a read writes nothing and a lone writer stays in its cache.
 *
 * The paper keeps replaced buffers in a shared array, which takes a second
 * cmpxchg for each store.  Here their queue is part of the value, and moves
 * with the same cmpxchg.  It is three stacks, which trade places each time the
 * turns come round:
 *
 *	current --> retired ==> ageing ==> reusable --> a writer's spare
 *
 * A turn covers four seats, which makes the queue a quarter as long.
 *
 * An answer carries the tag of its value, which saves the reader a load-linked.
 */
#include <linux/bug.h>

#include "wide.h"

/* A buffer's own @retired is also its link to the one below it in its stack. */
struct queue {
	u32 retired;
	u32 reusable;
	u32 ageing;
	u32 turn;
};

static struct queue get_queue(const struct wf_buffer *buffer)
{
	u64 first = atomic64_read(&buffer->queue[0]);
	u64 second = atomic64_read(&buffer->queue[1]);

	return (struct queue){
		.retired = lower_32_bits(first),
		.reusable = upper_32_bits(first),
		.ageing = lower_32_bits(second),
		.turn = upper_32_bits(second),
	};
}

static void put_queue(struct wf_buffer *buffer, struct queue queue)
{
	atomic64_set(&buffer->queue[0], (u64)queue.reusable << 32 | queue.retired);
	atomic64_set(&buffer->queue[1], (u64)queue.turn << 32 | queue.ageing);
}

/*
 * Make room for @vars variables of @words words and for @seats seats.  @buffers
 * is the sum of wf_wide_buffers() over the variables that will be used.
 */
void wf_wide_layout(struct wf_wide *wide, struct wf_arena *arena, unsigned int words,
		    unsigned int vars, unsigned int seats, u64 buffers)
{
	unsigned int size = sizeof(struct wf_buffer) + words * sizeof(atomic64_t);

	seats = round_up(seats, WF_SEATS_PER_TURN);
	buffers += seats;

	wide->words = words;
	wide->stride = ALIGN(size, SMP_CACHE_BYTES / 2);
	wide->tag = wf_carve(arena, vars, sizeof(*wide->tag));
	wide->audience = wf_carve(arena, vars, sizeof(*wide->audience));
	wide->more_seats = wf_carve(arena, seats - wf_participants(), sizeof(struct wf_seat));
	wide->buffers = wf_carve(arena, buffers, wide->stride);
	if (!arena->base)
		return;

	wide->step = wf_tag_step(buffers);
	wide->dealt = seats;
}

/* End an object with one variable that any participant may read.  Returns its footprint. */
long wf_wide_layout_one(struct wf_wide *wide, struct wf_arena *arena, unsigned int words)
{
	unsigned int seats = wf_participants();

	wf_wide_layout(wide, arena, words, 1, seats, wf_wide_buffers(seats));
	return wf_footprint_plus(wf_footprint(arena->size), wf_wide_apart());
}

static struct wf_seat *seat_at(const struct wf_wide *wide, unsigned int number)
{
	if (number >= wf_participants())
		return &wide->more_seats[number - wf_participants()];
	return cpu_possible(wf_cpu_of(number)) ? wf_wide_seat(wide, number) : NULL;
}

/* Call this between wf_wide_layout() and the first wf_wide_init(). */
int wf_wide_alloc_seats(struct wf_wide *wide, gfp_t gfp)
{
	unsigned int i;

	wide->cpu_seats = wf_percpu_alloc(WF_CPU_SEATS_SIZE, gfp);
	if (!wide->cpu_seats)
		return -ENOMEM;
	for (i = 0; i < wide->dealt; i++)
		if (seat_at(wide, i))
			seat_at(wide, i)->spare = i;
	return 0;
}

void wf_wide_free_seats(struct wf_wide *wide)
{
	free_percpu(wide->cpu_seats);
}

/* Stack up @height new buffers, and return the top one. */
static unsigned int deal_stack(struct wf_wide *wide, unsigned int height)
{
	while (height--) {
		put_queue(wf_wide_buffer(wide, wide->dealt),
			  (struct queue){ .retired = wide->dealt - 1 });
		wide->dealt++;
	}
	return wide->dealt - 1;
}

/*
 * Set up variable @var, to be read only from @seats seats that start at
 * @first_seat, a multiple of WF_SEATS_PER_TURN.  Returns its words, all 0.
 */
atomic64_t *wf_wide_init(struct wf_wide *wide, unsigned int var, unsigned int first_seat,
			 unsigned int seats)
{
	unsigned int turns = DIV_ROUND_UP(seats, WF_SEATS_PER_TURN);
	unsigned int place = wide->dealt++;
	struct wf_buffer *buffer = wf_wide_buffer(wide, place);
	struct queue queue = {};

	wide->audience[var] = (struct wf_audience){ first_seat, turns };
	queue.reusable = deal_stack(wide, turns);
	queue.ageing = deal_stack(wide, turns);
	put_queue(buffer, queue);
	atomic64_set(&wide->tag[var], place);
	return buffer->word;
}

/* Load-linked from seat @me, when a plain copy has failed.  Returns the link. */
u64 wf_wide_request(struct wf_wide *wide, unsigned int var, unsigned int me, u64 *value)
{
	const struct wf_audience *audience = &wide->audience[var];
	struct wf_seat *seat = seat_at(wide, me);
	s64 request = wf_tag_next(atomic64_read(&seat->request), wide->step, seat->spare);
	u64 link;

	/* No writer would look at such a seat. */
	WARN_ON_ONCE(me - audience->first >= audience->turns * WF_SEATS_PER_TURN);

	WRITE_ONCE(seat->wanted, var);
	/* Pairs with the load in answer(): hand over @wanted and the spare. */
	atomic64_set_release(&seat->request, request);
	atomic_inc(&wide->requests);

	/*
	 * The writer that replaces this link may have missed the request and
	 * so reuse the buffer at once.  No later writer can miss it.
	 */
	link = wf_tag_publish(&wide->tag[var]);
	if (!wf_wide_copy(wide, var, link, value, wide->words)) {
		link = wf_tag_link(&wide->tag[var]);
		wf_words_get(value, wf_wide_words(wide, link), wide->words);
	}

	/*
	 * Withdraw.  The first half of the barrier keeps our copy before this, and the
	 * second before the decrement.  Both pair with wf_tag_swing() by a writer that
	 * sees one of the two, and goes on to reuse the buffer.
	 *
	 * Unchecked: without either half, the copy that nothing validated could load
	 * words from the buffer's next use, and we would return a torn value.  No
	 * checker here lets a load see a store that its own CPU caused later.
	 */
	if (!atomic64_try_cmpxchg(&seat->request, &request, (u64)request + wide->step)) {
		struct wf_buffer *answer;

		/*
		 * Pairs with the cmpxchg in answer(), to see the answer.  Also
		 * stands in for wf_tag_swing() before we reuse its buffer.
		 */
		smp_mb();
		seat->spare = wf_wide_place(wide, request);
		answer = wf_wide_buffer(wide, seat->spare);
		wf_words_get(value, answer->word, wide->words);
		link = atomic64_read(&answer->queue[0]);
	}
	atomic_dec(&wide->requests);
	return link;
}

int wf_wide_enter_and_request(struct wf_wide *wide, unsigned int var, u64 *link, u64 *value)
{
	int me = wf_enter();
	u64 tag;

	if (me < 0)
		return me;
	tag = wf_wide_request(wide, var, me, value);
	wf_leave(me);
	if (link)
		*link = tag;
	return 0;
}

/* Answer @theirs if it is asking for @var.  False means that @link is stale. */
static bool answer(struct wf_wide *wide, unsigned int var, u64 link, struct wf_seat *mine,
		   struct wf_seat *theirs)
{
	/* Pairs with the store in wf_wide_request(). */
	s64 request = atomic64_read_acquire(&theirs->request);
	struct wf_buffer *spare = wf_wide_buffer(wide, mine->spare);

	if (!(request & wide->step) || READ_ONCE(theirs->wanted) != var)
		return true;

	wf_words_move(spare->word, wf_wide_words(wide, link), wide->words);
	atomic64_set(&spare->queue[0], link);
	/* The copy is whole, and is of a value that stood after the request. */
	if (!wf_tag_valid(&wide->tag[var], link))
		return false;

	/* Pairs with the barrier in wf_wide_request().  Failure means no need. */
	if (atomic64_try_cmpxchg(&theirs->request, &request,
				 wf_tag_next(request, wide->step, mine->spare)))
		mine->spare = wf_wide_place(wide, request);
	return true;
}

/*
 * Serve the seats whose turn it is, and put the queue as it will be after this
 * store in the spare of @mine.  Returns the buffer that the store will
 * free, or -EAGAIN if @link is stale.
 */
int wf_wide_take_turn(struct wf_wide *wide, unsigned int var, u64 link, struct wf_seat *mine)
{
	const struct wf_audience *audience = &wide->audience[var];
	unsigned int replaced = wf_wide_place(wide, link);
	struct queue queue = get_queue(wf_wide_buffer(wide, replaced));
	unsigned int i, freed = queue.reusable;
	struct wf_seat *theirs;

	/* A stale link's buffer may hold anything: follow nothing out of it. */
	if (!wf_tag_valid(&wide->tag[var], link))
		return -EAGAIN;

	theirs = seat_at(wide, audience->first + queue.turn * WF_SEATS_PER_TURN);
	for (i = 0; theirs && i < WF_SEATS_PER_TURN; i++)
		if (!answer(wide, var, link, mine, &theirs[i]))
			return -EAGAIN;

	queue.retired = replaced;
	if (++queue.turn < audience->turns) {
		queue.reusable = get_queue(wf_wide_buffer(wide, freed)).retired;
	} else {
		queue.turn = 0;
		queue.reusable = queue.ageing;
		queue.ageing = queue.retired;
	}
	put_queue(wf_wide_buffer(wide, mine->spare), queue);
	return freed;
}
