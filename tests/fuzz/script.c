// SPDX-License-Identifier: GPL-2.0
/*
 * fuzz_script SEED LINES SCRIPT [overrun|escape]: give "wfctl run" mangled pieces of
 * SCRIPT, under the sanitizers and with a stand-in for the device.
 *
 * Every run must end with 0 and no complaint, or with 2 and one, and must print nothing
 * that a terminal would obey.  The last word breaks the stand-in, as a control.
 */
#include <ctype.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../tools/wfctl/wfctl.h"

#define LINES_MAX	1024
#define RUN_LINES	400
#define HANDLES		4096

static char *lines[LINES_MAX];
static unsigned int line_count;
static __u64 state;
static const char *control = "";
static bool typing;
static unsigned long requests, complaints;

static struct wf_ioc_create created[HANDLES];
static unsigned int handles;

static unsigned int below(unsigned int limit)
{
	return random_below(&state, limit);
}

/* Someone who is typing may go on after an error, which gets further. */
int isatty(int fd)
{
	return typing;
}

int device_open(void)
{
	handles = 0;
	return dup(STDIN_FILENO);
}

int device_ioctl(int fd, unsigned long command, void *arg)
{
	static const int refusals[] = { E2BIG, ENOSPC, EINVAL, ENOMEM };
	struct wf_ioc_create *create = arg;

	requests++;
	if (command == WF_IOC_FOOTPRINT)
		return create->size > 4096 ? -E2BIG : 0;
	if (command != WF_IOC_CREATE)
		return 0;
	if (create->size > 4096 || handles == HANDLES - 1 || !below(100))
		return -refusals[below(ARRAY_SIZE(refusals))];
	create->handle = ++handles;
	create->words = 2 * create->size;
	if (create->type == WF_TYPE_LLSC_WIDE)
		create->words = create->size;
	else if (create->type == WF_TYPE_HEAP)
		create->words = 2;
	else if (create->type == WF_TYPE_MULTI)
		create->words = sizeof(struct wf_ioc_multi) / sizeof(__u64);
	else if (create->type == WF_TYPE_PERCPU_SNAPSHOT)
		create->words = create->size + sizeof(struct wf_ioc_multi) / sizeof(__u64);
	created[handles] = *create;
	return 0;
}

int device_destroy(int fd, __u32 handle)
{
	created[handle].type = 0;
	return 0;
}

/* Like the kernel, this uses all of the data that it is told of. */
int device_run(int fd, struct wf_ioc_op *op, __u32 count, __u64 *data, __u32 words, __u32 flags)
{
	const struct wf_ioc_create *create = &created[op->handle];

	requests++;
	if (!create->type || !verb_find(create->type, op->code)->name || words != create->words)
		abort();
	memset(data, below(256), (words + !strcmp(control, "overrun")) * sizeof(*data));
	if (!strcmp(control, "escape"))
		putchar('\033');
	op->status = below(4) ? (int)below(create->size + 1) : -(int)below(200);
	op->result = random_next(&state);
	return 0;
}

/* Any word of the script. */
static void put_word(FILE *out)
{
	const char *line = lines[below(line_count)], *word = line + below(strlen(line));

	while (word > line && !isspace((unsigned char)word[-1]))
		word--;
	fwrite(word, 1, strcspn(word, "\n "), out);
}

static void put_junk(FILE *out)
{
	static const char *const awkward[] = {
		"0", "-0", "-1", "+", "0x", "-0x1", "255", "256", "4294967295", "4294967296",
		"9223372036854775808", "-9223372036854775809", "18446744073709551616", "+:0", "x:",
		"*:4294967295", ":", "#", "\r", "\r\n", "\t", "\xef\xbb\xbf", "%s%n", "\033[2J",
		"\"\\",
	};
	unsigned int repeats = below(20) ? 1 : 1U << below(below(400) ? 10 : 18);
	unsigned int choice = below(4);
	const char *word = awkward[below(ARRAY_SIZE(awkward))];
	int byte = below(300) ? 1 + below(255) : 0;

	while (repeats--) {
		if (choice == 0)
			putc(byte, out);
		else if (choice == 1)
			fprintf(out, "%s ", below(2) ? "x" : "1");
		else if (choice == 2)
			fputs(word, out);
		else
			put_word(out);
	}
}

/* Each word may be dropped, replaced or joined by another. */
static void put_mangled(FILE *out, const char *line)
{
	size_t length;

	for (; *line; line += length + !!line[length]) {
		unsigned int choice = below(8);

		length = strcspn(line, "\n ");
		if (choice > 1)
			fwrite(line, 1, length, out);
		if (choice == 3)
			putc(' ', out);
		if (choice >= 1 && choice <= 3)
			put_junk(out);
		putc(' ', out);
	}
	putc('\n', out);
}

static void write_script(const char *path)
{
	unsigned int first = below(line_count), i, encoding = below(10);
	FILE *file = fopen(path, "w"), *out;
	size_t size, at;
	char *text;

	out = open_memstream(&text, &size);
	if (!file || !out)
		err(2, "%s", path);
	for (i = first; i < first + RUN_LINES; i++) {
		if (below(3))
			fputs(lines[i % line_count], out);
		else
			put_mangled(out, lines[i % line_count]);
	}
	fclose(out);

	/* 0 and 1 are the two orders of UTF-16. */
	if (encoding < 2)
		fputs(encoding ? "\xfe\xff" : "\xff\xfe", file);
	for (at = 0; at < size; at++) {
		if (encoding == 1)
			putc(0, file);
		putc(text[at], file);
		if (encoding == 0)
			putc(0, file);
	}
	fflush(file);
	if (!below(4) && ftruncate(fileno(file), below(ftell(file))))
		err(2, "%s", path);
	fclose(file);
	free(text);
}

static bool is_plain(const char *text, size_t size)
{
	while (size && (isprint((unsigned char)text[size - 1]) || text[size - 1] == '\n'))
		size--;
	return !size;
}

static bool run_behaves(const char *path)
{
	struct options options = { .json = below(2) };
	FILE *real_out = stdout, *real_err = stderr;
	size_t out_size, err_size, i;
	char *out, *error;
	bool behaved;
	int status;

	typing = below(8);
	stdout = open_memstream(&out, &out_size);
	stderr = open_memstream(&error, &err_size);
	status = run_script(path, &options);
	fclose(stdout);
	fclose(stderr);
	stdout = real_out;
	stderr = real_err;

	behaved = status == (err_size ? EXIT_USAGE : 0) && is_plain(out, out_size) &&
		  is_plain(error, err_size);
	for (i = 0; i < err_size; i++)
		complaints += error[i] == '\n';
	free(out);
	free(error);
	return behaved;
}

int main(int argc, char **argv)
{
	FILE *script = argc == 4 || argc == 5 ? fopen(argv[3], "r") : NULL;
	long left = script ? atol(argv[2]) : 0;
	char path[32];
	size_t size;

	if (!script)
		errx(2, "usage: fuzz_script SEED LINES SCRIPT [overrun|escape]");
	state = strtoull(argv[1], NULL, 0);
	control = argv[4] ?: "";
	while (line_count < LINES_MAX - 1 && getline(&lines[line_count], &size, script) > 0)
		line_count++;
	fclose(script);
	snprintf(path, sizeof(path), "/dev/fd/%d", memfd_create("script", 0));

	for (; left > 0; left -= RUN_LINES) {
		__u64 seed = state;

		write_script(path);
		if (!run_behaves(path))
			errx(1, "the run from seed %llu misbehaved", seed);
	}
	printf("# %s lines from seed %s: %lu requests, %lu complaints\n", argv[2], argv[1],
	       requests, complaints);
	return !requests || !complaints;
}
