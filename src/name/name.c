// SPDX-License-Identifier: GPL-2.0
/*
 * The table of names.
 *
 * A name's id is its place in the table and a serial number, so a BPF program finds an object in
 * constant steps, even in an NMI, and an id that has been given up finds nothing.  Programs hold
 * no references.  Each of their calls is a section of private/grace.h, which destroying the name
 * waits for.  Listing sleeps, and holds the mutex instead.
 */
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/overflow.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <waitfree/private/grace.h>

#include "name.h"

#define LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.:-"
#define SERIALS	(INT_MAX / WF_NAMES_MAX)

static DEFINE_MUTEX(mutex);
static struct wf_name __rcu *wf_names[WF_NAMES_MAX];
static unsigned int places;	/* that have ever been used */
static unsigned int serial;

static struct wf_name *name_at(unsigned int place)
{
	/* Lockdep would not take a pinned section for one of RCU's. */
	return rcu_dereference_raw(wf_names[place]);
}

const struct wf_name *wf_name_by_id(int id)
{
	/* A remainder takes no branch, so even in speculation the place is inside the table. */
	const struct wf_name *name = name_at((unsigned int)id % WF_NAMES_MAX);

	return name && name->id == id ? name : NULL;
}

const struct wf_name *wf_name_by_text(const char *text)
{
	unsigned int place, end = READ_ONCE(places);

	for (place = 0; place < end; place++) {
		const struct wf_name *name = name_at(place);

		if (name && !strcmp(name->text, text))
			return name;
	}
	return NULL;
}

static bool has_name(const void *object)
{
	unsigned int place;

	for (place = 0; place < places; place++)
		if (name_at(place) && name_at(place)->object == object)
			return true;
	return false;
}

static int enter(struct wf_name *name)
{
	unsigned int place = 0;

	if (wf_name_by_text(name->text))
		return -EEXIST;
	/* Claims under one name would not keep out those under another. */
	if (has_name(name->object))
		return -EALREADY;
	while (place < places && name_at(place))
		place++;
	if (place == WF_NAMES_MAX)
		return -ENOSPC;
	/* No id is 0, which is what a program's variable starts as. */
	serial = serial % SERIALS + 1;
	name->id = serial * WF_NAMES_MAX + place;
	rcu_assign_pointer(wf_names[place], name);
	WRITE_ONCE(places, max(places, place + 1));
	return 0;
}

struct wf_name *wf_name_share(enum wf_ioc_type type, void *object, const char *text,
			      unsigned int flags, unsigned long *claimed)
{
	const struct wf_kind *kind = wf_kind_of(type);
	struct wf_measures measures;
	struct wf_name *name;
	int err;

	if (!kind)
		return ERR_PTR(-EOPNOTSUPP);
	if (IS_ERR_OR_NULL(object) || !text || flags & ~WF_NAME_BPF_WRITE)
		return ERR_PTR(-EINVAL);
	if (strnlen(text, WF_IOC_NAME_SIZE) == WF_IOC_NAME_SIZE)
		return ERR_PTR(-ENAMETOOLONG);
	if (!*text || text[strspn(text, LETTERS)])
		return ERR_PTR(-EINVAL);

	measures = kind->measure(object);
	if (measures.read_only && flags & WF_NAME_BPF_WRITE)
		return ERR_PTR(-EINVAL);
	name = kvzalloc(struct_size(name, own_claims, claimed ? 0 : BITS_TO_LONGS(measures.ids)),
			GFP_KERNEL_ACCOUNT);
	if (!name)
		return ERR_PTR(-ENOMEM);
	name->type = type;
	name->object = object;
	name->flags = flags;
	name->words = measures.words;
	name->ids = measures.ids;
	name->claimed = claimed ?: name->own_claims;
	strscpy(name->text, text, sizeof(name->text));

	mutex_lock(&mutex);
	err = enter(name);
	mutex_unlock(&mutex);
	if (!err)
		return name;
	kvfree(name);
	return ERR_PTR(err);
}

struct wf_name *__wf_name_create(enum wf_ioc_type type, void *object, const char *text,
				 unsigned int flags)
{
	return wf_name_share(type, object, text, flags, NULL);
}
EXPORT_SYMBOL_GPL(__wf_name_create);

void wf_name_withdraw(struct wf_name *name)
{
	if (IS_ERR_OR_NULL(name) || name->withdrawn)
		return;
	mutex_lock(&mutex);
	RCU_INIT_POINTER(wf_names[name->id % WF_NAMES_MAX], NULL);
	mutex_unlock(&mutex);
	name->withdrawn = true;
	name->grace = get_state_synchronize_rcu();
}

/**
 * wf_name_destroy() - take away a name, after which its object may be destroyed
 * @name: the name, or NULL or an ERR_PTR()
 *
 * Calls by BPF programs that are in progress end first, and later ones fail.
 *
 * Context: Sleeps for an RCU grace period.
 */
void wf_name_destroy(struct wf_name *name)
{
	if (IS_ERR_OR_NULL(name))
		return;
	wf_name_withdraw(name);
	cond_synchronize_rcu(name->grace);
	wf_grace_wait_for_pins();
	kvfree(name);
}
EXPORT_SYMBOL_GPL(wf_name_destroy);

static struct wf_listing *describe(const struct wf_name *name)
{
	const struct wf_kind *kind = wf_kind_of(name->type);
	struct wf_listing *listing = kvzalloc(struct_size(listing, value, name->words), GFP_KERNEL);
	int words = listing ? kind->read(name->object, listing->value, name->words) : -ENOMEM;

	if (words < 0) {
		kvfree(listing);
		return ERR_PTR(words);
	}
	listing->object = name->object;
	listing->head = (struct wf_ioc_listing){
		.place = name->id % WF_NAMES_MAX,
		.type = name->type,
		.words = words,
		.flags = kind->is_signed ? WF_LISTING_SIGNED : 0,
		.bytes = kind->measure(name->object).bytes,
	};
	memcpy(listing->head.name, name->text, sizeof(name->text));
	return listing;
}

struct wf_listing *wf_name_list(unsigned int place)
{
	struct wf_listing *listing = NULL;

	mutex_lock(&mutex);
	while (place < places && !name_at(place))
		place++;
	if (place < places)
		listing = describe(name_at(place));
	mutex_unlock(&mutex);
	return listing;
}
