/* SPDX-License-Identifier: GPL-2.0 */
/*
 * stages.ko calls every object from each stage of a CPU's going and coming, and of the machine's.
 * tests/guest/stages.sh arms some stages through the module's parameters, takes the machine
 * through them, and reads an audit.
 */
#ifndef _STAGES_H
#define _STAGES_H

#include "state.h"

/* visit.c: call every object, if @stage is armed. */
void visit(enum stage stage);
/* Sleep until nothing calls the objects. */
void disarm(void);
/* The stages that have been visited since they were armed, and then any fault.  From anywhere. */
int audit(char *text, size_t size);

/* objects.c: one of each object and lock but the per-CPU counter, which all stages share. */
int objects_create(void);
void objects_destroy(void);
void objects_rearm(void);
/* @first is true once for each stage that has been armed. */
void objects_use(bool first);
void objects_audit(void);

/* counters.c: each stage's own per-CPU counters, in every form. */
void counters_create(void);
void counters_destroy(void);
void counters_use(enum stage stage, bool first);
void counters_compete(enum stage stage);
void counters_audit(enum stage stage);

/* hotplug.c and machine.c: the callbacks. */
int hotplug_register(void);
void hotplug_unregister(void);
void machine_register(void);
void machine_unregister(void);

#endif /* _STAGES_H */
