// SPDX-License-Identifier: GPL-2.0
/* wfctl bench: time the module beside the kernel's own primitives. */
#include <errno.h>
#include <strings.h>

#include "bench_sweep.h"

/* Some names are in both lists, so the one that is run by default comes first. */
static const struct contest *find_contest(const char *name, bool sweep)
{
	const struct contest *lists[] = {
		sweep ? scaling_contests : contests, sweep ? contests : scaling_contests,
	}, *contest;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lists); i++)
		for (contest = lists[i]; contest->name; contest++)
			if (!strcasecmp(contest->name, name))
				return contest;
	errx(EXIT_USAGE, "%s is not a case; see wfctl --help", quoted(name));
}

/* Returns those that are named, or a whole list, and then NULL. */
static const struct contest **choose_cases(char **names, unsigned int count, bool sweep)
{
	const struct contest *all = sweep ? scaling_contests : contests, **chosen;
	unsigned int i, total = count;

	while (!count && all[total].name)
		total++;
	chosen = allocate(total + 1, sizeof(*chosen));
	for (i = 0; i < total; i++)
		chosen[i] = count ? find_contest(names[i], sweep) : &all[i];
	return chosen;
}

static int run_contest(const struct contest *contest, struct round round,
		       const struct options *options)
{
	struct result result;
	int err;

	do {
		round.mixture = contest->reads;
		if (contest->work && round.threads > 1)
			round.mixture |= WF_IOC_RUN_WORK;
		err = run_rounds(&round, contest, options->rounds ?: BENCH_ROUNDS, &result);
	} while (err == -E2BIG && round.threads > 1 && round.threads--);
	if (err) {
		warn_of_case(contest, round.threads, err);
		return err;
	}
	printf(options->json ? "{\"case\":\"%s\",\"threads\":%u,\"peer\":\"%s\",\"ours_ns\":%.2f,"
			       "\"peer_ns\":%.2f,\"ratio\":%.4f,\"ours_slowest\":%.2f,"
			       "\"peer_slowest\":%.2f}\n" :
			       "%-24s %7u  %-14s %9.1f %9.1f %7.3f  %.2f / %.2f\n",
	       contest->name, round.threads, contest->peer_name, result.ours.ns,
	       result.peer.ns, result.ours.ns / result.peer.ns, result.ours.pace, result.peer.pace);
	fflush(stdout);
	return 0;
}

/* It is no fault that the module was built without an object, unless its case was @named. */
static int run_table(const struct contest **cases, bool named, struct round round,
		     const struct options *options)
{
	int status = 0;

	if (!options->json)
		printf("%-24s %7s  %-14s %9s %9s %7s  %s\n", "case", "threads", "peer", "ours_ns",
		       "peer_ns", "ratio", "slowest");
	for (; *cases; cases++) {
		int err = run_contest(*cases, round, options);

		if (err && (named || err != -EOPNOTSUPP))
			status = EXIT_FAULT;
	}
	return status;
}

int run_bench(char **names, unsigned int count, const struct options *options)
{
	const struct contest **cases = choose_cases(names, count, options->sweep);
	struct round round = { device_open(), options->threads ?: allowed_cpus() };
	const char *option = missing_option(round.fd, &all_types[WF_TYPE_WORKLOAD].model->example);
	struct machine machine;
	int status;

	if (option)
		errx(EXIT_USAGE, BUILT_WITHOUT, option);
	find_machine(round.fd, &machine);
	warn_of_machine(&machine);
	print_machine(&machine, stdout, options->json);
	if (options->sweep)
		status = run_sweep(cases, round, &machine, options);
	else
		status = run_table(cases, count, round, options);
	free(cases);
	return status;
}
