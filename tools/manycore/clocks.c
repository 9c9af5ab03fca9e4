// SPDX-License-Identifier: GPL-2.0
/*
 * Each CPU is a coroutine of one thread.  The host's machine keeps per-CPU variables in
 * thread-local storage, so a switch exchanges the program's block of that too.
 */
#include <err.h>
#include <link.h>

#include "clocks.h"

#ifndef __x86_64__
#error "the model changes stacks in x86-64 assembly"
#endif

struct cpu *current_cpu;

static struct cpu cpus[CPUS_MAX], caller;
static char stacks[CPUS_MAX][STACK_BYTES] __aligned(SMP_CACHE_BYTES);
static void (*cpu_body)(void);
static unsigned int unfinished;
static char *tls;
static size_t tls_bytes;

/* A heap of the CPUs that are ready but not running, with the earliest on top. */
static struct turn {
	double at;
	struct cpu *cpu;
} ready[CPUS_MAX];

static unsigned int ready_count;

/* The registers that a function must preserve.  swapcontext() would make a system call. */
#define SAVED_REGISTERS	6

static __attribute__((naked, noipa)) void change_stacks(void **save, void *load)
{
	asm("push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15\n"
	    "mov %rsp, (%rdi); mov %rsi, %rsp\n"
	    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx; ret");
}

static void switch_to(struct cpu *next)
{
	struct cpu *last = current_cpu ?: &caller;

	memcpy(last->tls, tls, tls_bytes);
	memcpy(tls, next->tls, tls_bytes);
	current_cpu = next == &caller ? NULL : next;
	change_stacks(&last->stack_pointer, next->stack_pointer);
}

/* Returns the earliest CPU, whose place in the heap @turn takes. */
static struct cpu *replace_earliest(struct turn turn)
{
	struct cpu *earliest = ready[0].cpu;
	unsigned int at, child;

	for (at = 0; (child = 2 * at + 1) < ready_count; at = child) {
		if (child + 1 < ready_count)
			child += ready[child + 1].at < ready[child].at;
		if (turn.at <= ready[child].at)
			break;
		ready[at] = ready[child];
	}
	ready[at] = turn;
	return earliest;
}

void wake_cpu(struct cpu *cpu)
{
	unsigned int at;

	for (at = ready_count++; at && cpu->now < ready[(at - 1) / 2].at; at = (at - 1) / 2)
		ready[at] = ready[(at - 1) / 2];
	ready[at] = (struct turn){ cpu->now, cpu };
}

void sleep_cpu(void)
{
	if (!ready_count && unfinished)
		errx(1, "deadlock: %u CPUs wait for each other", unfinished);
	switch_to(ready_count ? replace_earliest(ready[--ready_count]) : &caller);
}

void take_turns(void)
{
	if (ready_count && ready[0].at < current_cpu->now)
		switch_to(replace_earliest((struct turn){ current_cpu->now, current_cpu }));
}

void spend(double ns)
{
	current_cpu->now += ns;
	take_turns();
}

/* A stack counts as shared memory from the first time that another CPU reaches into it. */
bool is_private(const void *address)
{
	size_t offset = (uintptr_t)address - (uintptr_t)stacks;
	struct cpu *owner;

	if (offset >= sizeof(stacks))
		return (uintptr_t)address - (uintptr_t)tls < tls_bytes;
	owner = &cpus[offset / STACK_BYTES];
	if (owner != current_cpu)
		owner->stack_shared = true;
	return !owner->stack_shared;
}

static void cpu_main(void)
{
	cpu_body();
	unfinished--;
	sleep_cpu();
}

/* The first object is the program itself. */
static int find_tls(struct dl_phdr_info *program, size_t size, void *unused)
{
	unsigned int i;

	tls = program->dlpi_tls_data;
	for (i = 0; i < program->dlpi_phnum; i++)
		if (program->dlpi_phdr[i].p_type == PT_TLS)
			tls_bytes = program->dlpi_phdr[i].p_memsz;
	return 1;
}

void run_cpus(unsigned int count, void (*body)(void))
{
	unsigned int id;

	dl_iterate_phdr(find_tls, NULL);
	if (tls_bytes > TLS_BYTES_MAX)
		errx(1, "there are more than %d bytes of per-CPU variables", TLS_BYTES_MAX);
	cpu_body = body;
	unfinished = count;
	for (id = 0; id < count; id++) {
		/* The word above it stands for a return address, which aligns the stack. */
		void **entry = (void **)(stacks[id] + STACK_BYTES) - 2;

		*entry = cpu_main;
		cpus[id] = (struct cpu){
			.now = id * 0.01,	/* so that few turns are ties */
			.id = id,
			.stack_pointer = entry - SAVED_REGISTERS,
		};
		memcpy(cpus[id].tls, tls, tls_bytes);
		wake_cpu(&cpus[id]);
	}
	sleep_cpu();
}
