// SPDX-License-Identifier: GPL-2.0
/* Why the module would not create an object, and what it would take instead. */
#include <string.h>

#include "wfctl.h"

static int footprint(int fd, struct wf_ioc_create create, __u64 *bytes)
{
	struct wf_ioc_footprint args = { create };
	int err = device_ioctl(fd, WF_IOC_FOOTPRINT, &args);

	*bytes = args.bytes;
	return err;
}

/*
 * The greatest value of @field, which is in @create, that is not too large, or 0 if even
 * 1 is.  Limits depend on the machine and on each other, so only the module knows.
 */
static __u32 most_of(int fd, struct wf_ioc_create *create, __u32 *field)
{
	__u32 fits = 0, too_large = *field;
	__u64 bytes;

	while (too_large - fits > 1) {
		*field = fits + (too_large - fits) / 2;
		if (footprint(fd, *create, &bytes) == -E2BIG)
			too_large = *field;
		else
			fits = *field;
	}
	return fits;
}

static bool too_large(struct reader *reader, int fd, const char *name, struct wf_ioc_create create)
{
	const struct {
		const char *name;
		__u32 *value;
	} fields[] = {
		{ "the limit on callers", &create.callers },
		{ "the capacity", &create.capacity },
		{ create.type == WF_TYPE_SPINLOCK ? "the rank" : "the size", &create.size },
	};
	const char *given = "";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fields); i++) {
		__u32 asked = *fields[i].value, most = most_of(fd, &create, fields[i].value);

		if (most)
			return reader_fail(reader,
					   "cannot create %s: %s, %u, is past the most, %u%s", name,
					   fields[i].name, asked, most, given);
		if (asked > 1)
			given = ", even if the number after it is 1";
	}
	return reader_fail(reader, "cannot create %s: on this machine it is past 1 GiB", name);
}

static const char *primitive_for(__u32 kind)
{
	switch (kind & ~WF_KIND_BARE) {
	case WF_KIND_DEFAULT:
	case WF_KIND_QUEUE_CC:
	case WF_KIND_QUEUE_DSM:
		return "a primitive whose rank is at least twice the possible CPUs";
	case WF_KIND_TREE:
		return "a primitive of rank 2 or more";
	case WF_KIND_T:
		return "store, bounded or cycle, of rank 3 or more";
	case WF_KIND_ANDERSON:
		return "only increment, with no rank";
	case WF_KIND_GRAUNKE_THAKKAR:
		return "only store, with no rank";
	default:
		return "no primitive";
	}
}

/* The option, without CONFIG_WAITFREE_, for lack of which the module refuses @create; or NULL. */
const char *missing_option(int fd, const struct wf_ioc_create *create)
{
	const struct wf_ioc_create plain_lock = { WF_TYPE_SPINLOCK };
	__u64 bytes;

	if (footprint(fd, *create, &bytes) != -EOPNOTSUPP)
		return NULL;
	if (create->type != WF_TYPE_SPINLOCK || footprint(fd, plain_lock, &bytes))
		return all_types[create->type].option;
	return (create->variant & ~WF_KIND_BARE) == WF_KIND_ADAPTIVE ? "ADAPTIVE" : "FARRAY";
}

/* Returns false, as reader_fail() does. */
bool explain_refusal(struct reader *reader, int fd, const char *name,
		     const struct wf_ioc_create *create, int err)
{
	const char *option = missing_option(fd, create);
	struct wf_ioc_info info = {};
	__u64 bytes;
	int planned = footprint(fd, *create, &bytes);

	if (option)
		return reader_fail(reader, "cannot create %s: " BUILT_WITHOUT, name, option);
	if (err == -EINVAL && create->phi)
		return reader_fail(reader, "cannot create %s: that kind of lock takes %s", name,
				   primitive_for(create->variant));
	if (err == -E2BIG && planned == -E2BIG)
		return too_large(reader, fd, name, *create);
	if (err == -ENOSPC && !planned && !device_ioctl(fd, WF_IOC_INFO, &info))
		return reader_fail(reader, "cannot create %s: its %llu bytes and the %llu in use "
				   "are past %llu, the module parameter file_bytes_max",
				   name, bytes, info.bytes, info.bytes_max);
	if (err == -ENOMEM && !planned)
		return reader_fail(reader, "cannot create %s: ENOMEM: the machine or this cgroup "
				   "does not have %llu bytes to spare", name, bytes);
	return reader_fail(reader, "cannot create %s: %s", name, strerror(-err));
}
