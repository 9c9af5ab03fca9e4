/* SPDX-License-Identifier: GPL-2.0 */
/* Random requests for /dev/waitfree. */
#ifndef _FUZZ_REQUEST_H
#define _FUZZ_REQUEST_H

#include "../../tools/lib/device.h"
#include "../../tools/model/model.h"

#define FUZZ_OPS	8
#define FUZZ_WORDS	512
#define FUZZ_TERMS	15

/* What is known of a request. */
enum promise { GOOD, UNKNOWN, BAD };

struct object {
	struct wf_ioc_create create;	/* its handle is 0 if there is none */
	unsigned int indices;		/* 0 if not known */
};

/* A thread's memory for requests.  A scrambled length runs off its end into a fault. */
struct request {
	__u64 random;
	enum promise promise;
	struct object object;
	struct wf_ioc_destroy destroy;
	struct wf_ioc_batch batch;
	struct wf_ioc_info info;
	struct wf_ioc_term terms[FUZZ_TERMS];
	struct wf_ioc_op ops[FUZZ_OPS];
	__u64 data[FUZZ_WORDS];
};

struct request *request_new(__u64 seed);
void request_doubt(struct request *request, enum promise promise);
void *request_address(struct request *request, void *good);
void request_scramble(struct request *request, void *start, size_t size);
void draw_create(struct request *request);
void draw_batch(struct request *request, const struct object *objects, unsigned int count);

static inline bool one_in(struct request *request, unsigned int n)
{
	return !random_below(&request->random, n);
}

#endif /* _FUZZ_REQUEST_H */
