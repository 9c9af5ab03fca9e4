// SPDX-License-Identifier: GPL-2.0
/*
 * workload NAME: what tests/guest/swap_counter.sh needs and busybox cannot do.
 *
 * A storm runs on every CPU at once.  A measurement prints the ticks of the TSC
 * that one operation takes, which under QEMU's -icount are instructions.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "program.h"

/* Too few adds for a counter to go per-CPU, and enough. */
#define FEW_PAGES	1000
#define MANY_PAGES	8000

static cpu_set_t allowed;

static void touch(char *memory, long pages)
{
	for (long page = 0; page < pages; page++)
		memory[page * PAGE] = 1;
}

static void fault_in(long pages)
{
	char *memory = map(pages, MAP_PRIVATE);

	touch(memory, pages);
	must(munmap(memory, pages * PAGE));
}

/* The kernel checks that each child's counters end at 0, whichever form they took. */
static void *forks(void *unused)
{
	for (int i = 1; i <= 100; i++) {
		pid_t child = must(fork());

		if (!child) {
			must(sched_setaffinity(0, sizeof(allowed), &allowed));
			fault_in(i % 50 ? 8 : MANY_PAGES);
			_exit(0);
		}
		reap(child);
	}
	return NULL;
}

static void *execs(void *unused)
{
	for (int i = 0; i < 50; i++) {
		pid_t child = must(fork());

		if (!child)
			must(execl("/bin/true", "true", NULL));
		reap(child);
	}
	return NULL;
}

/* Until it is killed, the process gains and loses private and shared pages. */
static void *churn(void *unused)
{
	char *private = map(FEW_PAGES, MAP_PRIVATE), *shared = map(FEW_PAGES, MAP_SHARED);

	for (unsigned int i = 0;; i++) {
		char *memory = i % 2 ? shared : private;

		touch(memory, FEW_PAGES);
		must(madvise(memory, i * 37 % FEW_PAGES * PAGE, MADV_DONTNEED));
	}
	return NULL;
}

static void *hog(void *unused)
{
	for (;;)
		touch(map(FEW_PAGES, MAP_PRIVATE), FEW_PAGES);
	return NULL;
}

static void *tcp(void *unused)
{
	struct sockaddr_in address = { AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	int listener = must(socket(AF_INET, SOCK_STREAM, 0));
	socklen_t length = sizeof(address);
	__u64 sent[1024], received[1024];
	__u64 state = listener;

	must(bind(listener, &address, length));
	must(getsockname(listener, &address, &length));
	must(listen(listener, 1));
	for (int i = 0; i < 100; i++) {
		int server, client = must(socket(AF_INET, SOCK_STREAM, 0));

		must(connect(client, &address, length));
		server = must(accept(listener, NULL, NULL));
		for (size_t word = 0; word < ARRAY_SIZE(sent); word++)
			sent[word] = random_next(&state);
		must(send(client, sent, sizeof(sent), 0));
		if (must(recv(server, received, sizeof(received), MSG_WAITALL)) != sizeof(sent) ||
		    memcmp(sent, received, sizeof(sent)))
			errx(1, "what arrived is not what was sent");
		must(close(client));
		must(close(server));
	}
	must(close(listener));
	return NULL;
}

static void storm(void *(*body)(void *))
{
	pthread_t threads[CPUS_MAX];
	int count = 0;

	for (int cpu = 0; cpu < CPUS_MAX; cpu++) {
		if (!CPU_ISSET(cpu, &allowed))
			continue;
		/* A thread starts with its parent's affinity. */
		pin(cpu);
		if (pthread_create(&threads[count++], NULL, body, NULL))
			errx(1, "cannot start a thread");
	}
	while (count--)
		pthread_join(threads[count], NULL);
}

static void thousand_nops(void)
{
	asm volatile(".rept 1000; nop; .endr");
}

static double time_nops(void)
{
	return ticks_each(1000, thousand_nops());
}

static double time_fork(void)
{
	return ticks_each(200, reap(must(fork()) ?: (_exit(0), 0)));
}

static double time_faults(long pages)
{
	char *memory = map(pages, MAP_PRIVATE);
	double ticks = ticks_each(pages, touch(memory + i * PAGE, 1));

	must(munmap(memory, pages * PAGE));
	return ticks;
}

static double time_busy_fault(void)
{
	return time_faults(MANY_PAGES);
}

static double time_first_fault(void)
{
	double *shared = (double *)map(1, MAP_SHARED);
	pid_t child = must(fork());

	if (!child) {
		*shared = time_faults(FEW_PAGES);
		_exit(0);
	}
	reap(child);
	return *shared;
}

static double time_statfs_calls(long calls)
{
	struct statfs facts;

	return ticks_each(calls, must(statfs(".", &facts)));
}

static double time_idle_statfs(void)
{
	return time_statfs_calls(1000);
}

/* One call, after every CPU has taken blocks. */
static double time_busy_statfs(void)
{
	int file = must(open(".", O_TMPFILE | O_WRONLY, 0600));
	double ticks;

	for (int cpu = CPU_COUNT(&allowed); cpu--;) {
		pin(cpu);
		must(fallocate(file, 0, cpu * MANY_PAGES * PAGE, MANY_PAGES * PAGE));
	}
	ticks = time_statfs_calls(1);
	must(close(file));
	return ticks;
}

static const struct {
	const char *name;
	void *(*body)(void *unused);
	double (*round)(void);
} workloads[] = {
	{ "forks", forks },
	{ "execs", execs },
	{ "churn", churn },
	{ "hog", hog },
	{ "tcp", tcp },
	{ "nops", .round = time_nops },
	{ "fork", .round = time_fork },
	{ "first_fault", .round = time_first_fault },
	{ "busy_fault", .round = time_busy_fault },
	{ "idle_statfs", .round = time_idle_statfs },
	{ "busy_statfs", .round = time_busy_statfs },
};

int main(int argc, char **argv)
{
	must(sched_getaffinity(0, sizeof(allowed), &allowed));
	for (size_t i = 0; argc == 2 && i < ARRAY_SIZE(workloads); i++) {
		if (strcmp(argv[1], workloads[i].name))
			continue;
		/* For the kernel's log. */
		must(prctl(PR_SET_NAME, argv[1]));
		if (workloads[i].body)
			storm(workloads[i].body);
		else
			measure(workloads[i].round);
		return 0;
	}
	errx(2, "usage: workload NAME");
}
