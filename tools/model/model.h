/* SPDX-License-Identifier: GPL-2.0 */
/* One description of each object, for every tool that drives or checks it. */
#ifndef _MODEL_H
#define _MODEL_H

#include "history.h"
#include "types.h"
#include "vocabulary.h"
#include "witness.h"

#endif /* _MODEL_H */
