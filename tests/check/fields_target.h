/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHECK_FIELDS_TARGET_H
#define _CHECK_FIELDS_TARGET_H

#include "../../tools/model/subject.h"
#include "object.h"

extern const struct subject fields_subjects[];
extern const struct wf_type fields_type;

#endif /* _CHECK_FIELDS_TARGET_H */
