// SPDX-License-Identifier: GPL-2.0
/* Reading a script.  A call that fails leaves the cause in reader->error. */
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "wfctl.h"

#define BLANKS		" \t\f\v"
#define UTF8_MARK	"\xef\xbb\xbf"
#define QUOTED_MAX	40

bool reader_fail(struct reader *reader, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(reader->error, sizeof(reader->error), format, args);
	va_end(args);
	return false;
}

/* @word in quotes, shortened, and with nothing that a terminal would obey. */
const char *quoted(const char *word)
{
	static char text[QUOTED_MAX + sizeof("\\xff...'")];
	char *end = stpcpy(text, "'");

	for (; *word && end < text + QUOTED_MAX; word++)
		end += sprintf(end, isprint((unsigned char)*word) ? "%c" : "\\x%02x",
			       (unsigned char)*word);
	stpcpy(end, *word ? "...'" : "'");
	return text;
}

/* A file that starts with the mark of UTF-16 is read as that. */
static void detect_encoding(struct reader *reader)
{
	int first = getc(reader->file);

	if (first != 0xff && first != 0xfe)
		ungetc(first, reader->file);
	else if (getc(reader->file) == (first ^ 1))
		reader->encoding = first == 0xff ? UTF16_LE : UTF16_BE;
	else
		ungetc(first, reader->file);
}

/* Only comments can hold more than ASCII, so the rest of UTF-16 need not be told apart. */
static int next_character(struct reader *reader)
{
	int first = getc(reader->file), second, unit;

	if (reader->encoding == BYTES || first == EOF)
		return first;
	second = getc(reader->file);
	if (second == EOF)
		return '?';
	unit = reader->encoding == UTF16_LE ? second << 8 | first : first << 8 | second;
	return unit < 0x80 ? unit : '?';
}

/* Returns 1 for a line, 0 at the end of the input, or -1. */
int reader_next_line(struct reader *reader)
{
	size_t length = 0;
	int c;

	if (!reader->line++)
		detect_encoding(reader);
	c = next_character(reader);
	if (c == '\n' && reader->after_cr)
		c = next_character(reader);
	for (; c != EOF && c != '\n' && c != '\r'; c = next_character(reader)) {
		if (!c)
			reader_fail(reader, "a NUL byte; save the file as UTF-8");
		else if (length == LINE_BYTES_MAX)
			reader_fail(reader, "longer than the limit of %d bytes", LINE_BYTES_MAX);
		else
			reader->text[length++] = c;
		if (*reader->error)
			return -1;
	}
	if (ferror(reader->file)) {
		reader_fail(reader, "%s", strerror(errno));
		return -1;
	}
	reader->after_cr = c == '\r';
	reader->text[length] = '\0';
	*strchrnul(reader->text, '#') = '\0';

	/* Files that were joined have a mark in the middle. */
	reader->next = reader->text;
	if (!strncmp(reader->next, UTF8_MARK, strlen(UTF8_MARK)))
		reader->next += strlen(UTF8_MARK);
	return c != EOF || length;
}

bool reader_at_end(struct reader *reader)
{
	reader->next += strspn(reader->next, BLANKS);
	return !*reader->next;
}

/* The next word, or NULL.  @what says what it should be. */
const char *reader_word(struct reader *reader, const char *what)
{
	char *word;

	if (reader_at_end(reader)) {
		reader_fail(reader, "%s is missing", what);
		return NULL;
	}
	word = reader->next;
	reader->next += strcspn(word, BLANKS);
	if (*reader->next)
		*reader->next++ = '\0';
	return word;
}

bool reader_finish(struct reader *reader)
{
	return reader_at_end(reader) ||
	       reader_fail(reader, "%s is one word too many", quoted(reader_word(reader, "")));
}

/* Decimal, or hexadecimal after 0x, which may set any bit.  Returns NULL or the fault. */
const char *parse_number(const char *word, enum number_kind kind, __u64 *number)
{
	bool negative = *word == '-', hex;
	__u64 limit = kind == SMALL ? UINT_MAX : ULLONG_MAX;

	word += negative || *word == '+';
	hex = !strncasecmp(word, "0x", 2);
	word += hex ? 2 : 0;
	if (!*word || word[strspn(word, hex ? "0123456789abcdefABCDEF" : "0123456789")])
		return "is not a whole number";
	errno = 0;
	*number = strtoull(word, NULL, hex ? 16 : 10);

	if (negative && *number && (kind == UNSIGNED || kind == SMALL))
		return "cannot be negative";
	if (negative || (kind == SIGNED && !hex))
		limit = (__u64)LLONG_MAX + negative;
	if (errno || *number > limit)
		return "is out of range";
	if (negative)
		*number = -*number;
	return NULL;
}

bool reader_number(struct reader *reader, const char *what, enum number_kind kind, __u64 *number)
{
	const char *word = reader_word(reader, what), *fault;

	if (!word)
		return false;
	fault = parse_number(word, kind, number);
	return !fault || reader_fail(reader, "%s, %s, %s", what, quoted(word), fault);
}

/* The index of the next word among @choices, which may have gaps, or -1. */
int reader_choice(struct reader *reader, const char *what, const char *const *choices,
		  unsigned int count)
{
	const char *word = reader_word(reader, what);
	char list[sizeof(reader->error)] = "";
	unsigned int i;

	for (i = 0; word && i < count; i++) {
		if (!choices[i])
			continue;
		if (!strcasecmp(word, choices[i]))
			return i;
		snprintf(list + strlen(list), sizeof(list) - strlen(list), " %s", choices[i]);
	}
	if (word)
		reader_fail(reader, "%s, %s, is not one of:%s", what, quoted(word), list);
	return -1;
}
