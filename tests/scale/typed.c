// SPDX-License-Identifier: GPL-2.0
/* A typed snapshot that gives out tickets, among more callers than a bundle has room for. */
#include <err.h>
#include <waitfree/snapshot.h>

#include "scale.h"

#define TICKETS_MAX	BIT(24)

struct tickets {
	u64 word[8];	/* the first is the next ticket */
};

struct office {
	DECLARE_WF_SNAPSHOT(struct tickets, tickets);
};

static bool taken[TICKETS_MAX];
static u64 highest;

static void *create(const struct wf_spec *spec)
{
	struct office *office = kvzalloc(sizeof(*office), GFP_KERNEL);

	memset(taken, 0, highest + 1);
	highest = 0;
	return ERR_PTR(wf_snapshot_init(&office->tickets, GFP_KERNEL)) ?: office;
}

static void take(struct tickets *tickets, const u64 *step, u64 *ticket)
{
	*ticket = tickets->word[0];
	tickets->word[0] += *step;
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct office *office = object->impl;
	struct tickets now = { { highest + 1 } }, next = { { highest + 2 } };
	u64 ticket = now.word[0];

	if (op->code == WF_OP_READ) {
		wf_snapshot_get(&office->tickets, &now);
		return 0;
	}
	if (op->code == WF_OP_FETCH_ADD)
		wf_snapshot_update(&office->tickets, take, &(u64){ 1 }, &ticket);
	else if (wf_snapshot_cmpxchg(&office->tickets, &now, &next))
		return 0;
	if (ticket >= TICKETS_MAX || taken[ticket])
		errx(1, "ticket %llu of a typed snapshot was given twice, or is made up", ticket);
	taken[ticket] = true;
	highest = max(highest, ticket);
	return 0;
}

const struct wf_type typed_tickets = { .create = create, .run = call };
