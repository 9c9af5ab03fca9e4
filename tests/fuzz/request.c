// SPDX-License-Identifier: GPL-2.0
/* Each request is drawn well formed, and then perhaps spoiled. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "request.h"

/* More than the largest batch. */
#define FENCE_BYTES	(8 << 20)

static unsigned int below(struct request *request, unsigned int limit)
{
	return random_below(&request->random, limit);
}

struct request *request_new(__u64 seed)
{
	struct request *request = mmap(NULL, FENCE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS,
				       -1, 0);

	if (request == MAP_FAILED || mprotect(request, sizeof(*request), PROT_READ | PROT_WRITE))
		err(2, "mmap");
	request->random = mix(seed);
	return request;
}

void request_doubt(struct request *request, enum promise promise)
{
	if (request->promise < promise)
		request->promise = promise;
}

/* Now and then an address that is no use.  A random one could be another thread's. */
void *request_address(struct request *request, void *good)
{
	static const __u64 read_only[FUZZ_WORDS] = { 1 };
	const uintptr_t bad[] = { 0, 7, (uintptr_t)request + FENCE_BYTES / 2, -4096UL, -1UL };

	if (!one_in(request, 40))
		return good;
	if (one_in(request, 4)) {
		/* Whatever was wrong with the request may have gone with it. */
		request->promise = UNKNOWN;
		return (void *)read_only;
	}
	request_doubt(request, BAD);
	return (void *)bad[below(request, ARRAY_SIZE(bad))];
}

/* Now and then, change some 32-bit fields, mostly to values at which limits lie. */
void request_scramble(struct request *request, void *start, size_t size)
{
	__u32 *fields = start;

	if (!one_in(request, 8))
		return;
	request_doubt(request, UNKNOWN);
	do {
		__u32 bit = 1U << below(request, 32), *field = &fields[below(request, size / 4)];
		const __u32 values[] = {
			0, below(request, 32), bit - 1, bit, bit + 1, *field ^ bit, *field + 1,
			*field - 1, UINT32_MAX, random_next(&request->random),
		};

		*field = values[below(request, ARRAY_SIZE(values))];
	} while (one_in(request, 3));
}

/* Functions of one or two values, in postfix. */
static void draw_formula(struct request *request, struct object *object)
{
	unsigned int left = 2 + below(request, 4), values = 0, count = 0;

	for (object->indices = left; left || values > 1; count++) {
		bool component = values < 2 || (left && one_in(request, 2));

		request->terms[count] = (struct wf_ioc_term){};
		if (!component)
			request->terms[count] = (struct wf_ioc_term){
				1 + below(request, WF_FUNCTION_MAX), 2
			};
		values += component ? 1 : -1;
		left -= component;
	}
	object->create.size = count;
	request_scramble(request, request->terms, count * sizeof(*request->terms));
}

static void draw_lock(struct request *request, struct object *object)
{
	struct wf_ioc_create *create = &object->create;

	object->indices = create->variant == WF_KIND_PRIORITY ? WF_LOCK_PRIORITY(256) :
								WF_LOCK_FORMS;
	create->variant |= one_in(request, 2) ? WF_KIND_BARE : 0;
	if (one_in(request, 3)) {
		request_doubt(request, UNKNOWN);
		create->phi = 1 + below(request, WF_FETCH_CYCLE);
		create->size = below(request, 20);
	}
}

/* Fill in what a script could give, with @size if that is among it. */
static void draw_shape(struct request *request, struct object *object, unsigned int size)
{
	struct wf_ioc_create *create = &object->create;
	const struct model_type *type = all_types[create->type].model;
	const char *shape = type->shape ?: "";

	if (type->nr_variants)
		create->variant = below(request, type->nr_variants);
	if (create->variant && create->variant == type->retired_variant)
		request_doubt(request, UNKNOWN);
	if (strchr(shape, 's'))
		create->size = size;
	if (strchr(shape, 'n'))
		create->capacity = 1 + below(request, 8);
	if (strchr(shape, 'i'))
		create->initial = random_next(&request->random);
	if (strchr(shape, 'c') && create->variant == type->limited_variant)
		create->callers = below(request, 4);
	object->indices = type->indices ?: create->size ?: 1;
	if (strchr(shape, 't'))
		draw_formula(request, object);
	if (strchr(shape, 'p'))
		draw_lock(request, object);
}

void draw_create(struct request *request)
{
	struct object *object = &request->object;
	struct wf_ioc_create *create = &object->create;
	unsigned int size = 1 + below(request, 9);

	if (one_in(request, 8)) {
		request_doubt(request, UNKNOWN);
		size += 1U << below(request, 24);
	}
	*create = all_types[type_at(1 + below(request, NR_PLACES - 1))].model->example;
	draw_shape(request, object, size);
	request_scramble(request, create, sizeof(*create));
	if (create->type == WF_TYPE_FORMULA)
		create->terms = (uintptr_t)request_address(request, request->terms);
	if (one_in(request, 50)) {
		request_doubt(request, BAD);
		create->reserved[below(request, ARRAY_SIZE(create->reserved))] = 1;
	}
	if (request->promise != GOOD && (create->type == WF_TYPE_FORMULA || size != create->size))
		object->indices = 0;
}

static const struct verb *draw_verb(struct request *request, enum wf_ioc_type type)
{
	const struct verb *verb, *chosen = NULL;
	unsigned int seen = 0;

	for (verb = all_types[type].model->verbs; verb->name; verb++)
		if (one_in(request, ++seen))
			chosen = verb;
	return chosen;
}

/* Most of the data is small numbers, which serve as the indices of a multi. */
static __u64 draw_value(struct request *request)
{
	return one_in(request, 16) ? random_next(&request->random) : below(request, 6);
}

static void draw_op(struct request *request, const struct object *object, struct wf_ioc_op *op)
{
	const struct verb *verb = draw_verb(request, object->create.type);
	unsigned int words = object->create.words;

	*op = (struct wf_ioc_op){ object->create.handle, WF_OP_RUN };
	if (!object->indices || words > FUZZ_WORDS)
		request_doubt(request, UNKNOWN);
	if (!verb) {
		op->value = below(request, 16);
		op->expected = below(request, 101);
		return;
	}
	op->code = verb->code;
	if (strpbrk(verb->takes, "if"))
		op->index = below(request, object->indices ?: 4);
	if (strpbrk(verb->takes, "vdIAC"))
		op->value = draw_value(request);
	if (strchr(verb->takes, 'e'))
		op->expected = draw_value(request);
	if (words <= FUZZ_WORDS && (strpbrk(verb->takes, "wIAC") || strpbrk(verb->gives, "wTV")))
		op->data = below(request, FUZZ_WORDS - words + 1);
}

void draw_batch(struct request *request, const struct object *objects, unsigned int count)
{
	struct wf_ioc_batch *batch = &request->batch;
	unsigned int i;

	*batch = (struct wf_ioc_batch){
		.count = 1 + below(request, FUZZ_OPS),
		.words = FUZZ_WORDS,
		.flags = one_in(request, 4) ? WF_BATCH_STAMP : 0,
	};
	for (i = 0; i < batch->count; i++)
		draw_op(request, &objects[below(request, count)], &request->ops[i]);
	for (i = 0; i < FUZZ_WORDS; i++)
		request->data[i] = draw_value(request);
	request_scramble(request, request->ops, batch->count * sizeof(*request->ops));
	request_scramble(request, &batch->count,
			 sizeof(*batch) - offsetof(struct wf_ioc_batch, count));
	/* A scrambled batch may be empty, and then needs no addresses. */
	batch->ops = (uintptr_t)request->ops;
	batch->data = (uintptr_t)request->data;
	if (batch->count && batch->words) {
		batch->ops = (uintptr_t)request_address(request, request->ops);
		batch->data = (uintptr_t)request_address(request, request->data);
	}
}
