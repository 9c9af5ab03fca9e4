// SPDX-License-Identifier: GPL-2.0
/* wfctl: drive /dev/waitfree from the command line. */
#include <getopt.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "wfctl.h"

static const char usage[] =
"Usage: wfctl run [FILE] [--json]\n"
"       wfctl stress [OBJECT...] [--threads N] [--seconds N | --rounds N]\n"
"                    [--seed N] [--broken] [--json]\n"
"\n"
"run reads one operation a line, from FILE or standard input, and prints each\n"
"result.  '#' starts a comment.  The objects last until it ends.\n"
"\n"
"  create NAME llsc [INITIAL]    ll NAME LINK        sc NAME LINK VALUE...\n"
"  create NAME llsc_wide WORDS   vl NAME LINK        read NAME\n"
"  create NAME counter           add NAME AMOUNT     read NAME\n"
"  create NAME snapshot SIZE     write NAME I VALUE  fetch_add NAME I AMOUNT\n"
"  create NAME formula TERM...   xchg NAME I VALUE   cas NAME I EXPECTED VALUE\n"
"  create NAME farray AGGREGATE SIZE [INITIAL]       read NAME    scan NAME\n"
"  create NAME pq SIZE           insert NAME ID KEY  update NAME ID KEY\n"
"                                delete NAME ID      findmin NAME\n"
"  create NAME renaming SIZE     acquire NAME        release NAME I\n"
"  create NAME heap array|skew SIZE                  push NAME KEY VALUE\n"
"  create NAME heap wait_free SIZE [CALLERS]         pop NAME     peek NAME\n"
"  create NAME spinlock [KIND [bare] [PRIMITIVE [RANK]]]\n"
"                                lock NAME AMOUNT [FORM [PRIORITY]]\n"
"                                trylock NAME AMOUNT\n"
"  create NAME splitter IDS      acquire NAME ID     release NAME ID\n"
"  create NAME rename linear|grid|sieve IDS\n"
"  create NAME active_set IDS    join NAME ID        leave NAME ID\n"
"  create NAME gather IDS        put NAME ID VALUE   clear NAME ID\n"
"  create NAME collect IDS       read NAME ID        scan NAME ID\n"
"  create NAME content_snapshot|adaptive_snapshot IDS\n"
"  create NAME immediate IDS CAPACITY [proximate]\n"
"                                upscan NAME ID VALUE              reset NAME\n"
"  create NAME multi WORDS [CALLERS]\n"
"                                read NAME INDEX...\n"
"                                cas NAME (INDEX EXPECTED VALUE)...\n"
"                                fetch_add NAME (INDEX AMOUNT)...\n"
"                                take|give NAME HOLDER INDEX...\n"
"  destroy NAME                  info\n"
"\n"
"  AGGREGATE is sum, min, max, product, stats, sorted, negatives or spread.\n"
"  TERMs are in postfix: x0 * (x1 + x2) is  x x x + *\n"
"  KIND is default, queue_cc, queue_dsm, tree, t0, t, anderson, graunke_thakkar,\n"
"  fcfs, priority or adaptive; bare leaves out its fast path.  PRIMITIVE is\n"
"  increment, store, bounded or cycle.  FORM is plain, bh, irq or irqsave.\n"
"  A view is pairs of an id and a value.  A splitter gives 0 for stop, 1 for\n"
"  right and 2 for down.\n"
"\n"
"stress runs threads against each OBJECT, or all, and checks that every history\n"
"is linearizable, or has the properties that are stated for its object.\n"
"\n"
"  --threads N   from 1 to 16; by default 4\n"
"  --seconds N   for each object; by default 2\n"
"  --rounds N    instead of a time; a round is up to 1000 calls by each thread\n"
"  --seed N      of the calls; by default a new one, which is printed\n"
"  --broken      send some calls to another object, to see the check fail\n"
"  --json        print one JSON object a line\n"
"\n"
"The exit status is 0, 1 for a fault, or 2 for bad input or no device.\n"
"\n"
"OBJECT is one of:";

static void print_help(void)
{
	const struct subject *subject;
	unsigned int listed = 0;

	fputs(usage, stdout);
	for (subject = subject_next(NULL); subject; subject = subject_next(subject))
		printf("%s%s", listed++ % 4 ? " " : "\n  ", subject->name);
	putchar('\n');
}

static __u64 option_number(const char *name, __u64 least, __u64 most)
{
	__u64 number;

	if (parse_number(optarg, UNSIGNED, &number) || number < least || number > most)
		errx(EXIT_USAGE, "--%s takes a number from %llu to %llu, not %s", name, least, most,
		     quoted(optarg));
	return number;
}

static int run_command(char **words, unsigned int count, const struct options *options,
		       bool stress_options)
{
	if (!count)
		errx(EXIT_USAGE, "say run or stress; see wfctl --help");
	if (!strcmp(words[0], "stress"))
		return run_stress(words + 1, count - 1, options);
	if (strcmp(words[0], "run"))
		errx(EXIT_USAGE, "%s is not a command; see wfctl --help", quoted(words[0]));
	if (count > 2 || stress_options)
		errx(EXIT_USAGE, "run takes one FILE and --json; see wfctl --help");
	return run_script(count == 2 && strcmp(words[1], "-") ? words[1] : NULL, options);
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "broken", no_argument, NULL, 'b' },
		{ "help", no_argument, NULL, 'h' },
		{ "json", no_argument, NULL, 'j' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "seconds", required_argument, NULL, 'S' },
		{ "seed", required_argument, NULL, 's' },
		{ "threads", required_argument, NULL, 't' },
		{}
	};
	struct options options = {
		.seed = (__u32)mix(seconds_now() * 1e9 + getpid()),
		.threads = 4,
		.seconds = 2,
	};
	bool stress_options = false;
	int option, status;

	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		stress_options |= option != 'j' && option != 's';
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
		case 'r':
			options.rounds = option_number("rounds", 1, INT_MAX);
			break;
		case 'S':
			options.seconds = option_number("seconds", 1, INT_MAX);
			break;
		case 's':
			options.seed = option_number("seed", 0, ULLONG_MAX);
			break;
		case 't':
			options.threads = option_number("threads", 1, MODEL_THREADS);
			break;
		default:
			errx(EXIT_USAGE, "see wfctl --help");
		}
	}
	status = run_command(argv + optind, argc - optind, &options, stress_options);
	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_USAGE, "cannot write the output");
	return status;
}
