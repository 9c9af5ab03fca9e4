// SPDX-License-Identifier: GPL-2.0
#include "../../src/device/objects/farray.h"
#include "object.h"

struct wf_object *object_create(const struct wf_ioc_create *args, const struct wf_ioc_term *terms,
				const struct wf_type *type, unsigned int cpus)
{
	static struct wf_link links[WF_CPUS_MAX + MODEL_THREADS];
	struct wf_term converted[WF_IOC_TERMS_MAX];
	struct wf_spec spec = { *args, converted };
	struct wf_object *object;
	unsigned int i;

	for (i = 0; terms && i < args->size; i++)
		wf_term_convert(&converted[i], terms[i]);
	host_reset(cpus);
	object = kvzalloc(sizeof(*object), GFP_KERNEL);
	object->type = type ?: wf_type_of(args);
	object->links = memset(links, 0, (cpus + MODEL_THREADS) * sizeof(*links));
	if (object->type->plan)
		object->type->plan(object, &spec);
	object->impl = object->type->create(&spec);
	if (IS_ERR(object->impl))
		errx(2, "cannot create the object: %s", strerror(-PTR_ERR(object->impl)));
	return object;
}

void object_call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	op->status = object->type->run(object, op, data);
}
