// SPDX-License-Identifier: GPL-2.0
/* The priority queue's peer: an indexed binary heap of all ids, under a qspinlock. */

struct item {
	u64 key;
	unsigned int id;
};

struct peer_heap {
	struct qspinlock lock;
	struct item item[BENCH_IDS];
	unsigned int position[BENCH_IDS];
};

static void place(struct peer_heap *heap, unsigned int at, struct item item)
{
	heap->item[at] = item;
	heap->position[item.id] = at;
}

/* Every key starts at 0. */
struct peer_heap *peer_heap_create(void)
{
	struct peer_heap *heap = kvzalloc(sizeof(*heap), GFP_KERNEL);
	unsigned int id;

	for (id = 0; heap && id < BENCH_IDS; id++)
		place(heap, id, (struct item){ 0, id });
	return heap;
}

void peer_heap_update(struct peer_heap *heap, unsigned int id, u64 key)
{
	unsigned int at, next;

	spin_lock(&heap->lock);
	for (at = heap->position[id]; at; at = next) {
		next = (at - 1) / 2;
		if (heap->item[next].key <= key)
			break;
		place(heap, at, heap->item[next]);
	}
	for (; (next = 2 * at + 1) < BENCH_IDS; at = next) {
		if (next + 1 < BENCH_IDS)
			next += heap->item[next + 1].key < heap->item[next].key;
		if (heap->item[next].key >= key)
			break;
		place(heap, at, heap->item[next]);
	}
	place(heap, at, (struct item){ key, id });
	spin_unlock(&heap->lock);
}

int peer_heap_findmin(struct peer_heap *heap, u64 *key)
{
	int id;

	spin_lock(&heap->lock);
	*key = heap->item[0].key;
	id = heap->item[0].id;
	spin_unlock(&heap->lock);
	return id;
}
