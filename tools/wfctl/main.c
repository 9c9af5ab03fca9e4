// SPDX-License-Identifier: GPL-2.0
/* wfctl: drive /dev/waitfree from the command line. */
#include <getopt.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "../lib/contests.h"
#include "version.h"
#include "wfctl.h"

#define BENCH_ROUNDS_MAX	10000

static const char usage[] =
"Usage: wfctl run [FILE] [--json]\n"
"       wfctl list [NAME...] [--json]\n"
"       wfctl stress [OBJECT...] [--threads N] [--seconds N | --rounds N]\n"
"                    [--seed N] [--broken] [--json]\n"
"       wfctl bench [CASE...] [--threads N] [--rounds N] [--json]\n"
"                   [--sweep [--output FILE]]\n"
"       wfctl --version\n"
"\n"
"run reads one operation a line, from FILE or standard input, and prints each\n"
"result.  '#' starts a comment.  The objects last until it ends.\n"
"\n"
#include "operations.h"
"\n"
"list shows the kind, memory and value of each NAME.  With none it shows all\n"
"objects that have names, whoever made them, and the module's totals.\n"
"\n"
"stress runs threads against each OBJECT, or all, and checks that every history\n"
"is linearizable, or has the properties that are stated for its object.  An\n"
"object whose calls never overlapped has not passed.\n"
"\n"
"  --threads N   from 1 to 16; by default 4\n"
"  --seconds N   for each object; by default 2\n"
"  --rounds N    instead of a time; a round is up to 1000 calls by each thread\n"
"  --seed N      of the calls; by default a new one, which is printed\n"
"  --broken      send some calls to another object, to see the check fail\n"
"  --json        print one JSON object a line\n"
"\n"
"bench describes the machine, and times each CASE, or all, beside the kernel's own\n"
"primitive, with a thread on each CPU.  A figure is the median of 15 rounds, and a\n"
"ratio above 1 is a loss.\n"
"\n"
"  --sweep       time each SWEEP case in 1, 2, 4 and more threads, with\n"
"                its spread and its slowest calls\n"
"  --output FILE write that as a table too, which can be plotted\n"
"\n"
"The exit status is 0, 1 for a fault or no pass, or 2 for bad input or no device.\n"
"\n"
"OBJECT is one of:";

static void print_cases(const char *heading, const struct contest *list)
{
	unsigned int i;

	printf("\n\n%s is one of:", heading);
	for (i = 0; list[i].name; i++)
		printf("%s%s", i % 3 ? " " : "\n  ", list[i].name);
}

static void print_help(void)
{
	const struct subject *subject;
	unsigned int listed = 0;

	fputs(usage, stdout);
	for (subject = subject_next(NULL); subject; subject = subject_next(subject))
		printf("%s%s", listed++ % 4 ? " " : "\n  ", subject->name);
	print_cases("A SWEEP case, which will also do for a CASE,", scaling_contests);
	print_cases("CASE", contests);
	putchar('\n');
}

static __u64 option_number(const char *name, const char *text, __u64 least, __u64 most)
{
	__u64 number;

	if (parse_number(text, UNSIGNED, &number) || number < least || number > most)
		errx(EXIT_USAGE, "--%s takes a number from %llu to %llu, not %s", name, least, most,
		     quoted(text));
	return number;
}

/* @given has the letter of each option that was. */
static int run_command(char **words, unsigned int count, struct options *options, const char *given,
		       const char *threads)
{
	if (!count)
		errx(EXIT_USAGE, "say run, list, stress or bench; see wfctl --help");
	if (strpbrk(given, "ow") && strcmp(words[0], "bench"))
		errx(EXIT_USAGE, "only bench takes --sweep and --output");
	if (options->output && !options->sweep)
		errx(EXIT_USAGE, "--output goes with --sweep");
	if (!strcmp(words[0], "stress")) {
		options->threads = option_number("threads", threads ?: "4", 1, MODEL_THREADS);
		return run_stress(words + 1, count - 1, options);
	}
	if (!strcmp(words[0], "bench")) {
		if (strpbrk(given, "bsS") || options->rounds > BENCH_ROUNDS_MAX)
			errx(EXIT_USAGE, "bench takes --threads, --sweep, --output, --json and up "
			     "to %d --rounds", BENCH_ROUNDS_MAX);
		if (threads)
			options->threads = option_number("threads", threads, 1, allowed_cpus());
		return run_bench(words + 1, count - 1, options);
	}
	if (!strcmp(words[0], "list")) {
		if (strpbrk(given, "brSst"))
			errx(EXIT_USAGE, "list takes NAMEs and --json; see wfctl --help");
		return run_list(words + 1, count - 1, options);
	}
	if (strcmp(words[0], "run"))
		errx(EXIT_USAGE, "%s is not a command; see wfctl --help", quoted(words[0]));
	if (count > 2 || strpbrk(given, "brSt"))
		errx(EXIT_USAGE, "run takes one FILE and --json; see wfctl --help");
	return run_script(count == 2 && strcmp(words[1], "-") ? words[1] : NULL, options);
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "broken", no_argument, NULL, 'b' },
		{ "help", no_argument, NULL, 'h' },
		{ "json", no_argument, NULL, 'j' },
		{ "output", required_argument, NULL, 'o' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "seconds", required_argument, NULL, 'S' },
		{ "seed", required_argument, NULL, 's' },
		{ "sweep", no_argument, NULL, 'w' },
		{ "threads", required_argument, NULL, 't' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	struct options options = {
		.seed = (__u32)mix(seconds_now() * 1e9 + getpid()),
		.seconds = 2,
	};
	char given[ARRAY_SIZE(known) + 1] = "";
	const char *threads = NULL;
	int option, status;

	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		*strchrnul(given, option) = option;
		switch (option) {
		case 'b':
			options.broken = true;
			break;
		case 'h':
			print_help();
			return 0;
		case 'j':
			options.json = true;
			break;
		case 'o':
			options.output = optarg;
			break;
		case 'r':
			options.rounds = option_number("rounds", optarg, 1, INT_MAX);
			break;
		case 'S':
			options.seconds = option_number("seconds", optarg, 1, INT_MAX);
			break;
		case 's':
			options.seed = option_number("seed", optarg, 0, ULLONG_MAX);
			break;
		case 't':
			threads = optarg;
			break;
		case 'V':
			puts("wfctl " VERSION);
			return 0;
		case 'w':
			options.sweep = true;
			break;
		default:
			errx(EXIT_USAGE, "see wfctl --help");
		}
	}
	status = run_command(argv + optind, argc - optind, &options, given, threads);
	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_USAGE, "cannot write the output");
	return status;
}
