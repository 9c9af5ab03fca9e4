// SPDX-License-Identifier: GPL-2.0
/*
 * Time each object beside its peer on a model of a large machine.  Documentation/manycore.rst
 * has the method, and scripts/manycore.sh runs this.
 */
#include <getopt.h>

#include "../lib/cpus.h"
#include "../lib/util.h"
#include "clocks.h"
#include "goals.h"
#include "run.h"

#define SIZES_MAX	32
#define NS_MAX		100000
#define TICKET_LOSES_AT	256	/* CPUs; with few, a ticket lock is as good as a queue */

static const char usage[] =
"usage: manycore [--filter TEXT] [--nodes N] [--near NS] [--far NS] [--work NS] [--possible N]\n"
"                [--table FILE | --busiest N | --test] CPUS...";

/* What the options say of every run. */
static struct run base = {
	.topology = { .nodes = 1, .near_ns = STANDARD_NEAR_NS, .far_ns = STANDARD_FAR_NS },
	.work_ns = STANDARD_WORK_NS,
};

static const char *filter = "";
static unsigned int sizes[SIZES_MAX], size_count;
/* Several cases have one peer, which runs only once. */
static struct run outcomes[WORKLOADS][SIZES_MAX];
static unsigned int failures;

static bool is_standard(void)
{
	return base.topology.nodes == 1 && base.topology.near_ns == STANDARD_NEAR_NS &&
	       base.work_ns == STANDARD_WORK_NS && !base.possible_cpus;
}

static struct run run_of(enum wf_ioc_workload workload, unsigned int cpus)
{
	struct run run = base;

	run.workload = workload;
	run.topology.cpus = cpus;
	return run;
}

/* The largest machines come first, so that the jobs end together. */
static void measure(const struct contest *contest)
{
	enum wf_ioc_workload sides[] = { contest->ours, contest->peer };
	struct run runs[2 * SIZES_MAX], *place[2 * SIZES_MAX];
	unsigned int size, i, count = 0;

	for (size = size_count; size--;) {
		for (i = 0; i < ARRAY_SIZE(sides); i++) {
			place[count] = &outcomes[sides[i]][size];
			if (!place[count]->topology.cpus)
				runs[count++] = run_of(sides[i], sizes[size]);
		}
	}
	run_all(runs, count, allowed_cpus());
	for (i = 0; i < count; i++)
		*place[i] = runs[i];
}

/* Returns 0 if either side failed. */
static double ratio_of(const struct contest *contest, unsigned int size)
{
	double peer_ns = outcomes[contest->peer][size].ns;

	return peer_ns ? outcomes[contest->ours][size].ns / peer_ns : 0;
}

static bool meets(const struct contest *contest, unsigned int size, double goal)
{
	double ratio = ratio_of(contest, size);

	return ratio && ratio <= goal && !outcomes[contest->ours][size].refused;
}

static void write_row(const struct contest *contest, unsigned int size, FILE *table)
{
	const struct run *ours = &outcomes[contest->ours][size];
	const struct run *peer = &outcomes[contest->peer][size];

	fprintf(table, "%s\t%u\t%.1f\t%.1f\t%.4g\t%.4g\t%.0f\t%.0f\n", contest->name, sizes[size],
		ours->ns, peer->ns, ours->ns / peer->ns, ours->worst_ns / peer->worst_ns,
		ours->worst_ns, peer->worst_ns);
}

/* Print the case's ratios.  Returns how many goals it has at these sizes, and adds to @missed. */
static unsigned int print_case(const struct contest *contest, FILE *table, unsigned int *missed)
{
	const struct goal *goal = is_standard() ? goal_of(contest->name) : NULL;
	unsigned int size, goals = 0, missed_before = *missed;

	printf("%-21s %-14s", contest->name, contest->peer_name);
	for (size = 0; size < size_count; size++) {
		if (!ratio_of(contest, size)) {
			printf(" %7s", "FAILED");
			failures++;
			continue;
		}
		printf(" %7.3g", ratio_of(contest, size));
		if (table)
			write_row(contest, size, table);
	}
	for (size = 0; size < size_count; size++) {
		double limit = goal_at(goal, sizes[size]);

		goals += !!limit;
		if (!limit || meets(contest, size, limit))
			continue;
		printf("%s %g at %u", *missed == missed_before ? "  MISSED" : ",", limit,
		       sizes[size]);
		++*missed;
	}
	puts(goals && *missed == missed_before ? "  met" : "");
	for (size = 0; size < size_count; size++)
		if (outcomes[contest->ours][size].refused)
			printf("  at %u CPUs, the mean includes %.2g%% of refused calls\n",
			       sizes[size], 100 * outcomes[contest->ours][size].refused);
	return goals;
}

static void report(const char *path)
{
	unsigned int size, goals = 0, missed = 0;
	const struct contest *contest;
	FILE *table = NULL;
	char title[160];

	snprintf(title, sizeof(title),
		 "A model of %u node%s: a line moves in %g ns, or %g between nodes; work is %u ns",
		 base.topology.nodes, base.topology.nodes > 1 ? "s" : "", base.topology.near_ns,
		 base.topology.far_ns, base.work_ns);
	if (path) {
		table = fopen(path, "w");
		if (!table)
			err(2, "%s", path);
		fprintf(table, "# %s\n" SCALING_COLUMNS "\n", title);
	}
	printf("%s\n%-36s", title, "Our time over the peer's, at CPUs");
	for (size = 0; size < size_count; size++)
		printf(" %7u", sizes[size]);
	putchar('\n');
	for (contest = scaling_contests; contest->name; contest++) {
		if (!strstr(contest->name, filter))
			continue;
		measure(contest);
		goals += print_case(contest, table, &missed);
	}
	if (goals)
		printf("Goals missed: %u of %u.\n", missed, goals);
	if (table && fclose(table))
		err(2, "%s", path);
}

static void profile(void)
{
	const struct contest *contest;
	unsigned int size, peer;

	for (contest = scaling_contests; contest->name; contest++) {
		for (size = 0; strstr(contest->name, filter) && size < size_count; size++) {
			for (peer = 0; peer < 2; peer++) {
				struct run run = run_of(peer ? contest->peer : contest->ours,
							sizes[size]);

				printf("\n%s on %u CPUs: %s\n", contest->name, sizes[size],
				       peer ? contest->peer_name : "ours");
				run_all(&run, 1, 1);
				failures += !run.ns;
			}
		}
	}
}

/* At each size a case must meet its own goal, and a control must miss the goal of @like. */
static void hold(const struct contest *contest, const char *like, unsigned int least_cpus)
{
	bool control = strcmp(contest->name, like);
	unsigned int size;

	measure(contest);
	for (size = 0; size < size_count; size++) {
		double limit = goal_at(goal_of(like), sizes[size]), ratio = ratio_of(contest, size);
		bool ok = ratio && meets(contest, size, limit) != control;

		if (!limit)
			errx(2, "there are no goals at %u CPUs", sizes[size]);
		if (sizes[size] < least_cpus)
			continue;
		printf("%s %s on %u CPUs %s %g: %.3g%s\n", ok ? "ok" : "not ok", contest->name,
		       sizes[size], control ? "is caught by the goal" : "meets the goal", limit,
		       ratio, outcomes[contest->ours][size].refused ? ", but refuses calls" : "");
		failures += !ok;
	}
}

static void test(void)
{
	const struct contest *contest;

	if (!is_standard())
		errx(2, "the goals are for the standard machine");
	for (contest = scaling_contests; contest->name; contest++) {
		const struct goal *goal = goal_of(contest->name);

		if (!strstr(contest->name, filter))
			continue;
		if (!strcmp(contest->name, "control_one_word"))
			hold(contest, "percpu_add", 0);
		else if (!strcmp(contest->name, "control_ticket"))
			hold(contest, "priolock", TICKET_LOSES_AT);
		else if (goal && goal->tested)
			hold(contest, contest->name, 0);
		else if (goal)
			printf("# %s is not held to its goal\n", contest->name);
	}
}

static unsigned int parse(const char *what, const char *text, unsigned int least,
			  unsigned int most)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (*text < '0' || *text > '9' || *end || value < least || value > most)
		errx(2, "%s is a number from %u to %u, not '%s'", what, least, most, text);
	return value;
}

static void check_filter(void)
{
	const struct contest *contest = scaling_contests;

	while (contest->name && !strstr(contest->name, filter))
		contest++;
	if (!contest->name)
		errx(2, "no case has '%s' in its name", filter);
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "busiest", required_argument, NULL, 'b' },
		{ "far", required_argument, NULL, 'F' },
		{ "filter", required_argument, NULL, 'f' },
		{ "near", required_argument, NULL, 'N' },
		{ "nodes", required_argument, NULL, 'n' },
		{ "possible", required_argument, NULL, 'p' },
		{ "table", required_argument, NULL, 't' },
		{ "test", no_argument, NULL, 'T' },
		{ "work", required_argument, NULL, 'w' },
		{}
	};
	const char *path = NULL;
	bool testing = false;
	int option;

	while ((option = getopt_long(argc, argv, "", known, NULL)) != -1) {
		switch (option) {
		case 'b':
			base.busiest = parse("the count of lines", optarg, 1, 1000);
			break;
		case 'F':
			base.topology.far_ns = parse("a move between nodes", optarg, 1, NS_MAX);
			break;
		case 'f':
			filter = optarg;
			break;
		case 'N':
			base.topology.near_ns = parse("a move within a node", optarg, 1, NS_MAX);
			break;
		case 'n':
			base.topology.nodes = parse("the count of nodes", optarg, 1, CPUS_MAX);
			break;
		case 'p':
			base.possible_cpus = parse("--possible", optarg, 1, CPUS_MAX);
			break;
		case 't':
			path = optarg;
			break;
		case 'T':
			testing = true;
			break;
		case 'w':
			base.work_ns = parse("the work", optarg, 0, NS_MAX);
			break;
		default:
			errx(2, "%s", usage);
		}
	}
	if (optind == argc || !!path + !!base.busiest + testing > 1)
		errx(2, "%s", usage);
	if (argc - optind > SIZES_MAX)
		errx(2, "give at most %d counts of CPUs", SIZES_MAX);
	while (optind < argc)
		sizes[size_count++] = parse("a count of CPUs", argv[optind++], 1, CPUS_MAX);
	check_filter();

	setlinebuf(stdout);
	if (testing)
		test();
	else if (base.busiest)
		profile();
	else
		report(path);
	return !!failures;
}
