// SPDX-License-Identifier: GPL-2.0
/* wfctl run: one operation for each line of text, and one line of output for each. */
#include <search.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "wfctl.h"

#define NAME_LENGTH_MAX	32
#define NAME_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

struct object {
	char name[NAME_LENGTH_MAX + 1];	/* first, so that a name is a key */
	struct wf_ioc_create create;
	unsigned int indices;
	__u64 data[];
};

struct script {
	int fd;
	bool json;
	void *objects;
	struct reader reader;
};

static int by_name(const void *a, const void *b)
{
	return strcasecmp(a, b);
}

static struct object *find_object(struct script *script)
{
	const char *name = reader_word(&script->reader, "the object's name");
	struct object **found = name ? tfind(name, &script->objects, by_name) : NULL;

	if (name && !found)
		reader_fail(&script->reader, "no object is called %s", quoted(name));
	return found ? *found : NULL;
}

/* Names are only NAME_LETTERS, so they need no escaping. */
static void begin_output(struct script *script, const char *op, const char *name, int status)
{
	if (script->json)
		printf("{\"line\":%lu,\"op\":\"%s\",\"object\":\"%s\","
		       "\"status\":\"%s\",\"values\":[",
		       script->reader.line, op, name, status_name(status));
	else
		printf("%s %s: %s", op, name, status_name(status));
}

static bool end_output(struct script *script)
{
	puts(script->json ? "]}" : "");
	return true;
}

static unsigned int count_indices(const struct wf_ioc_create *create,
				  const struct wf_ioc_term *terms)
{
	unsigned int i, indices = all_types[create->type].model->indices ?: create->size;

	for (i = 0; create->type == WF_TYPE_FORMULA && i < create->size; i++)
		indices -= terms[i].function != WF_FUNCTION_COMPONENT;
	return indices;
}

static bool do_create(struct script *script)
{
	struct wf_ioc_term terms[WF_IOC_TERMS_MAX];
	struct reader *reader = &script->reader;
	const char *name = reader_word(reader, "the object's name");
	struct wf_ioc_create create = {};
	struct object *object;
	int err;

	if (!name)
		return false;
	if (strlen(name) > NAME_LENGTH_MAX || name[strspn(name, NAME_LETTERS)])
		return reader_fail(reader, "the name %s is not up to %d of A-Z a-z 0-9 _ . -",
				   quoted(name), NAME_LENGTH_MAX);
	if (tfind(name, &script->objects, by_name))
		return reader_fail(reader, "there is already an object called %s", quoted(name));
	if (!parse_create(reader, &create, terms) || !reader_finish(reader))
		return false;
	err = device_ioctl(script->fd, WF_IOC_CREATE, &create);
	if (err)
		return explain_refusal(reader, script->fd, name, &create, err);

	object = allocate(1, sizeof(*object) + create.words * sizeof(*object->data));
	stpcpy(object->name, name);
	object->create = create;
	object->indices = count_indices(&create, terms);
	if (!tsearch(object, &script->objects, by_name))
		errx(EXIT_USAGE, "out of memory");
	begin_output(script, "create", name, 0);
	return end_output(script);
}

static bool do_destroy(struct script *script)
{
	struct object *object = find_object(script);

	if (!object || !reader_finish(&script->reader))
		return false;
	begin_output(script, "destroy", object->name,
		     device_destroy(script->fd, object->create.handle));
	tdelete(object, &script->objects, by_name);
	free(object);
	return end_output(script);
}

static bool do_name(struct script *script)
{
	struct object *object = find_object(script);
	struct wf_ioc_name args = {};
	const char *name;

	if (!object)
		return false;
	name = reader_at_end(&script->reader) ? object->name :
						reader_word(&script->reader, "the name");
	if (!reader_finish(&script->reader))
		return false;
	if (strlen(name) >= sizeof(args.name) || name[strspn(name, NAME_LETTERS ":")])
		return reader_fail(&script->reader,
				   "the name %s is not up to %d of A-Z a-z 0-9 _ . : -",
				   quoted(name), WF_IOC_NAME_SIZE - 1);
	args.handle = object->create.handle;
	stpcpy(args.name, name);
	begin_output(script, "name", object->name, device_ioctl(script->fd, WF_IOC_NAME, &args));
	return end_output(script);
}

static bool do_info(struct script *script)
{
	struct wf_ioc_info info = {};

	if (!reader_finish(&script->reader))
		return false;
	begin_output(script, "info", "device", device_ioctl(script->fd, WF_IOC_INFO, &info));
	printf(script->json ? "%u,%u,%llu,%llu" : " cpus=%u objects=%u bytes=%llu bytes_max=%llu",
	       info.cpus, info.objects, info.bytes, info.bytes_max);
	return end_output(script);
}

static bool parse_priority(struct reader *reader, const struct object *object,
			   struct wf_ioc_op *op)
{
	__u64 priority;

	if (!reader_number(reader, "the priority", SMALL, &priority))
		return false;
	if (priority > UINT8_MAX)
		return reader_fail(reader, "the priority, %llu, is above %d", priority, UINT8_MAX);
	if (priority && object->create.type != WF_TYPE_PRIOLOCK &&
	    (object->create.variant & ~WF_KIND_BARE) != WF_KIND_PRIORITY)
		return reader_fail(reader, "%s is not a priority lock", object->name);
	op->index += WF_LOCK_PRIORITY(priority);
	return true;
}

static bool parse_index(struct reader *reader, const struct object *object, __u64 *index)
{
	return reader_number(reader, "the index", SMALL, index) &&
	       (*index < object->indices ||
		reader_fail(reader, "the index, %llu, is past %s's last, %u", *index, object->name,
			    object->indices - 1));
}

static bool parse_list(struct reader *reader, char what, struct object *object, __u64 *count)
{
	struct wf_ioc_multi *words = (void *)object->data;

	do {
		if (*count == WF_IOC_MULTI_MAX)
			return reader_fail(reader, "an operation has at most %d words",
					   WF_IOC_MULTI_MAX);
		if (!parse_index(reader, object, &words->index[*count]) ||
		    (what == 'C' &&
		     !reader_number(reader, "the expected value", UNSIGNED, &words->old[*count])) ||
		    (what != 'I' &&
		     !reader_number(reader, what == 'A' ? "the amount" : "the value",
				    what == 'A' ? EITHER : UNSIGNED, &words->value[*count])))
			return false;
		++*count;
	} while (!reader_at_end(reader));
	return true;
}

/* @what is a letter of struct verb's "takes". */
static bool parse_argument(struct reader *reader, char what, struct object *object,
			   struct wf_ioc_op *op)
{
	enum number_kind kind = type_is_signed(object->create.type) ? SIGNED : UNSIGNED;
	__u64 index;
	int form;

	switch (what) {
	case 'i':
		if (!parse_index(reader, object, &index))
			return false;
		op->index = index;
		return true;
	case 'I':
	case 'A':
	case 'C':
		return parse_list(reader, what, object, &op->value);
	case 'e':
		return reader_number(reader, "the expected value", kind, &op->expected);
	case 'l':
		return reader_number(reader, "the limit", kind, &op->expected);
	case 'v':
		return reader_number(reader, "the value", kind, &op->value);
	case 'd':
		return reader_number(reader, "the amount", kind == SIGNED ? kind : EITHER,
				     &op->value);
	case 'w':
		for (index = 0; index < object->create.words; index++)
			if (!reader_number(reader, "a word of the value", kind,
					   &object->data[index]))
				return false;
		return true;
	case 'p':
		return reader_at_end(reader) || parse_priority(reader, object, op);
	default:
		if (reader_at_end(reader))
			return true;
		form = reader_choice(reader, "the form", lock_forms, ARRAY_SIZE(lock_forms));
		op->index = form;
		return form >= 0;
	}
}

static const struct verb *find_verb(const char *name, enum wf_ioc_type type)
{
	const struct verb *verb;

	for (verb = all_types[type].model->verbs; verb->name; verb++)
		if (!strcasecmp(verb->name, name))
			return verb;
	return NULL;
}

static bool is_verb(const char *name)
{
	unsigned int type;

	for_each_type(type)
		if (find_verb(name, type))
			return true;
	return false;
}

static bool do_operation(struct script *script, const char *name)
{
	struct reader *reader = &script->reader;
	struct wf_ioc_op op = {};
	const struct verb *verb;
	struct object *object;
	const char *what;
	int err;

	if (!is_verb(name))
		return reader_fail(reader, "%s is not an operation; see wfctl --help",
				   quoted(name));
	object = find_object(script);
	if (!object)
		return false;
	verb = find_verb(name, object->create.type);
	if (!verb)
		return reader_fail(reader, "%s is of type %s, which has no %s", object->name,
				   all_types[object->create.type].name, quoted(name));
	for (what = verb->takes; *what; what++)
		if (!parse_argument(reader, *what, object, &op))
			return false;
	if (!reader_finish(reader))
		return false;

	op.handle = object->create.handle;
	op.code = verb->code;
	err = device_run(script->fd, &op, 1, object->data, object->create.words, 0);
	if (err)
		return reader_fail(reader, "%s", strerror(-err));
	if (op.code == WF_OP_SC && op.status == -EINVAL)
		return reader_fail(reader, "link %u has not been set by ll", op.index);

	begin_output(script, verb->name, object->name, op.status);
	if (!script->json && verb_gave(verb, &op))
		putchar(' ');
	print_results(stdout, verb, &op, object->data, &object->create, script->json ? "," : " ");
	return end_output(script);
}

static bool do_line(struct script *script)
{
	const char *word;

	if (reader_at_end(&script->reader))
		return true;
	word = reader_word(&script->reader, "the operation");
	if (!strcasecmp(word, "create"))
		return do_create(script);
	if (!strcasecmp(word, "destroy"))
		return do_destroy(script);
	if (!strcasecmp(word, "name"))
		return do_name(script);
	if (!strcasecmp(word, "info"))
		return do_info(script);
	return do_operation(script, word);
}

/* A script stops at its first error.  Someone who is typing may go on. */
int run_script(const char *path, const struct options *options)
{
	struct script *script = allocate(1, sizeof(*script));
	struct reader *reader = &script->reader;
	int got, status = 0;
	bool typing;

	reader->file = path ? fopen(path, "r") : stdin;
	if (!reader->file)
		err(EXIT_USAGE, "%s", quoted(path));
	typing = isatty(fileno(reader->file));
	script->fd = device_open();
	script->json = options->json;
	setlinebuf(stdout);

	do {
		*reader->error = '\0';
		got = reader_next_line(reader);
		if (got < 0 || (got && !do_line(script))) {
			warnx("line %lu: %s", reader->line, reader->error);
			status = EXIT_USAGE;
		}
	} while (got > 0 && (typing || !status));
	tdestroy(script->objects, free);
	close(script->fd);
	fclose(reader->file);
	free(script);
	return status;
}
