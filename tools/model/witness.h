/* SPDX-License-Identifier: GPL-2.0 */
/* Showing a history to a person. */
#ifndef _MODEL_WITNESS_H
#define _MODEL_WITNESS_H

#include "subject.h"

void history_print(FILE *out, const struct history *history);
void history_print_witness(FILE *out, const struct history *history);

#endif /* _MODEL_WITNESS_H */
