/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WFCTL_H
#define _WFCTL_H

#include "../lib/cpus.h"
#include "../lib/device.h"
#include "../model/model.h"

enum { EXIT_FAULT = 1, EXIT_USAGE = 2 };

struct options {
	bool json;
	bool broken;
	bool sweep;
	const char *output;
	__u64 seed;
	__u64 threads;	/* for bench, 0 is one on each CPU */
	__u64 seconds;
	__u64 rounds;	/* 0 to go by time */
};

/* Each returns the exit status. */
int run_script(const char *path, const struct options *options);
int run_list(char **names, unsigned int count, const struct options *options);
int run_bench(char **names, unsigned int count, const struct options *options);
int run_stress(char **names, unsigned int count, const struct options *options);

/* threads.c */
void must(int err, const char *what);
void start_together(unsigned int thread, unsigned int *ready, unsigned int threads);

/* text.c: lines, words and numbers, however they were saved. */

#define LINE_BYTES_MAX	(256 * 1024)

struct reader {
	FILE *file;
	enum { BYTES, UTF16_LE, UTF16_BE } encoding;
	bool after_cr;
	unsigned long line;
	char *next;		/* the rest of the line */
	char error[384];
	char text[LINE_BYTES_MAX + 1];
};

enum number_kind { UNSIGNED, SIGNED, EITHER, SMALL };

int reader_next_line(struct reader *reader);
bool reader_at_end(struct reader *reader);
const char *reader_word(struct reader *reader, const char *what);
bool reader_number(struct reader *reader, const char *what, enum number_kind kind, __u64 *number);
int reader_choice(struct reader *reader, const char *what, const char *const *choices,
		  unsigned int count);
bool reader_finish(struct reader *reader);
__attribute__((format(printf, 2, 3)))
bool reader_fail(struct reader *reader, const char *format, ...);
const char *parse_number(const char *word, enum number_kind kind, __u64 *number);
const char *quoted(const char *word);

/* create.c */
bool parse_create(struct reader *reader, struct wf_ioc_create *create, struct wf_ioc_term *terms);

/* refusal.c */
#define BUILT_WITHOUT	"waitfree was built without CONFIG_WAITFREE_%s"

const char *missing_option(int fd, const struct wf_ioc_create *create);
bool explain_refusal(struct reader *reader, int fd, const char *name,
		     const struct wf_ioc_create *create, int err);

#endif /* _WFCTL_H */
