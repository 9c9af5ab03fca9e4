// SPDX-License-Identifier: GPL-2.0
/* swapcontext() makes a system call, so it only starts a fiber; after that they jump. */
#include <setjmp.h>
#include <ucontext.h>

#include "../../tools/lib/util.h"
#include "fiber.h"

#define STACK_BYTES	(64 * 1024)

static jmp_buf caller, saved[WF_CPUS_MAX];
static unsigned int (*fiber_body)(unsigned int fiber);
static unsigned int running, made;

static jmp_buf *place_of(unsigned int fiber)
{
	return fiber == NO_FIBER ? &caller : &saved[fiber];
}

void fiber_switch(unsigned int fiber)
{
	if (!_setjmp(*place_of(running))) {
		running = fiber;
		_longjmp(*place_of(fiber), 1);
	}
}

static void fiber_main(void)
{
	fiber_switch(NO_FIBER);
	for (;;)
		fiber_switch(fiber_body(running));
}

static noinline void make_fiber(void)
{
	ucontext_t context;

	getcontext(&context);
	context.uc_stack.ss_sp = allocate(1, STACK_BYTES);
	context.uc_stack.ss_size = STACK_BYTES;
	makecontext(&context, fiber_main, 0);
	running = made++;
	if (!_setjmp(caller))
		setcontext(&context);
}

/* Every fiber that starts its body must finish it, for the next run to reuse it. */
void fibers_run(unsigned int count, unsigned int (*body)(unsigned int fiber))
{
	while (made < count)
		make_fiber();
	fiber_body = body;
	running = NO_FIBER;
	fiber_switch(0);
}
