/* SPDX-License-Identifier: GPL-2.0 */
/* The modelled CPUs.  Each has a clock, in nanoseconds, and the earliest runs. */
#ifndef _MANYCORE_CLOCKS_H
#define _MANYCORE_CLOCKS_H

#define CPUS_MAX	BENCH_CPUS
#define STACK_BYTES	(64 * 1024)
#define TLS_BYTES_MAX	256

struct cpu {
	double now;
	double drained;		/* when the last of its stores will have its line */
	unsigned int id;
	bool stack_shared;	/* another CPU has reached into its stack */
	void *stack_pointer;	/* while it is not running */
	char tls[TLS_BYTES_MAX];
};

/* NULL outside run_cpus(), where nothing takes time. */
extern struct cpu *current_cpu;

/* Returns when @body has returned on each of @count CPUs.  A process may call it only once. */
void run_cpus(unsigned int count, void (*body)(void));

/* Let every CPU that is behind the caller catch up. */
void take_turns(void);
void spend(double ns);

/* Stop the caller until another CPU passes it to wake_cpu(). */
void sleep_cpu(void);
void wake_cpu(struct cpu *cpu);

/* Whether no other CPU can have @address in its cache. */
bool is_private(const void *address);

#endif /* _MANYCORE_CLOCKS_H */
