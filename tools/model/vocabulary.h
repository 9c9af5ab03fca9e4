/* SPDX-License-Identifier: GPL-2.0 */
/* Operations and their results, as words. */
#ifndef _MODEL_VOCABULARY_H
#define _MODEL_VOCABULARY_H

#include "type.h"

extern const char *const lock_forms[WF_LOCK_FORMS];

const struct verb *verb_find(enum wf_ioc_type type, enum wf_ioc_code code);
bool type_is_signed(enum wf_ioc_type type);
const char *status_name(int status);
bool verb_gave(const struct verb *verb, const struct wf_ioc_op *op);
void print_results(FILE *out, const struct verb *verb, const struct wf_ioc_op *op,
		   const __u64 *data, const struct wf_ioc_create *create, const char *separator);
void print_call(FILE *out, const struct subject *subject, const struct call *call);

#endif /* _MODEL_VOCABULARY_H */
