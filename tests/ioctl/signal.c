// SPDX-License-Identifier: GPL-2.0
/* A long batch gives way to signals and to the freezer, and still runs each operation once. */
#include <signal.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ioctl_test.h"

#define ROUND	4
#define ROUNDS	(WF_IOC_OPS_MAX / ROUND)

/* A round counts itself in a lock's word and in a counter, and twice copies a large snapshot. */
static struct job {
	int fd;
	__u32 counter, slow;
	struct wf_ioc_op ops[WF_IOC_OPS_MAX];
} job;

static void prepare(int fd)
{
	const struct wf_ioc_op round[ROUND] = {
		{ create(fd, WF_TYPE_SPINLOCK), WF_OP_LOCK, .value = 1 },
		{ create(fd, WF_TYPE_COUNTER), WF_OP_ADD, .value = 1 },
		{ try_create(fd, (struct wf_ioc_create){ WF_TYPE_SNAPSHOT, .size = 4096 }),
		  WF_OP_WRITE },
		{ round[2].handle, WF_OP_WRITE },
	};
	unsigned int i;

	job.fd = fd;
	job.counter = round[1].handle;
	job.slow = round[2].handle;
	for (i = 0; i < WF_IOC_OPS_MAX; i++)
		job.ops[i] = round[i % ROUND];
}

/* Destroying the snapshot makes the rest quick.  Returns the number of faults. */
static unsigned int run_job(void)
{
	struct wf_ioc_batch batch = { (uintptr_t)job.ops, .count = WF_IOC_OPS_MAX };
	unsigned int i, faults = !!device_ioctl(job.fd, WF_IOC_BATCH, &batch);

	faults += batch.reserved[0] || batch.reserved[1] || batch.refused != batch.count;
	for (i = 0; i < ROUNDS; i++)
		faults += job.ops[i * ROUND].status || job.ops[i * ROUND].result != i;
	faults += job.ops[2].status || job.ops[WF_IOC_OPS_MAX - 1].status != -EIDRM;
	return faults + (read_counter(job.fd, job.counter) != ROUNDS);
}

static void cut_short(int signal)
{
	device_destroy(job.fd, job.slow);
}

static void on_alarm(int signal)
{
	if (read_counter(job.fd, job.counter)) {
		setitimer(ITIMER_REAL, &(struct itimerval){}, NULL);
		cut_short(signal);
	}
}

/* The handler has no SA_RESTART. */
static void handled(int fd)
{
	prepare(fd);
	EXPECT(sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_alarm }, NULL), 0);
	EXPECT(setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 5000 }, { 0, 5000 } }, NULL), 0);
	EXPECT(run_job(), 0);
}

static pid_t start_job(int fd)
{
	pid_t child;

	prepare(fd);
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (!child)
		_exit(!!run_job());
	while (!read_counter(fd, job.counter) && !waitpid(child, NULL, WNOHANG))
		;
	return child;
}

static void stop_and_finish(pid_t child)
{
	int status;

	EXPECT(kill(child, SIGSTOP), 0);
	EXPECT(waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status), 1);
	EXPECT(read_counter(job.fd, job.counter) < ROUNDS, 1);
	cut_short(0);
	EXPECT(kill(child, SIGCONT), 0);
	EXPECT(waitpid(child, &status, 0), child);
	EXPECT(status, 0);
	EXPECT(info(job.fd).objects, 2);
}

static void stopped(int fd)
{
	stop_and_finish(start_job(fd));
}

/* If the freezer had waited for the batch, nothing would be left of it to stop. */
static void suspended(int fd)
{
	pid_t child = start_job(fd);

	EXPECT(write_file("/sys/module/suspend/parameters/pm_test_delay", "0"), 0);
	EXPECT(write_file("/sys/power/pm_test", "freezer"), 0);
	EXPECT(write_file("/sys/power/state", "freeze"), 0);
	stop_and_finish(child);
}

const struct test signal_tests[] = {
	{ "a handler runs in mid-batch", handled },
	{ "stopped in mid-batch", stopped },
	{}
}, suspend_tests[] = {
	{ "suspended in mid-batch", suspended },
	{}
};
