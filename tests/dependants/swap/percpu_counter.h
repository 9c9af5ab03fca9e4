/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What "make kernel-swap" puts in place of <linux/percpu_counter.h>.  No other
 * definition is left in that kernel, so here the drop-in can have its names.
 */
#ifndef _LINUX_PERCPU_COUNTER_H
#define _LINUX_PERCPU_COUNTER_H

/* Users of the header that this replaces rely on it for these. */
#include <linux/list.h>
#include <linux/percpu.h>
#include <linux/smp.h>
#include <linux/spinlock.h>

#include <waitfree/percpu_counter_compat.h>

#define PERCPU_COUNTER_LOCAL_BATCH	WF_PERCPU_COUNTER_LOCAL_BATCH
#define __percpu_counter_compare	__wf_percpu_counter_compare
#define __percpu_counter_init_many	__wf_percpu_counter_init_many
#define __percpu_counter_limited_add	__wf_percpu_counter_limited_add
#define __percpu_counter_sum		__wf_percpu_counter_sum
#define percpu_counter			wf_percpu_counter
#define percpu_counter_add		wf_percpu_counter_add
#define percpu_counter_add_batch	wf_percpu_counter_add_batch
#define percpu_counter_add_local	wf_percpu_counter_add_local
#define percpu_counter_batch		wf_percpu_counter_batch
#define percpu_counter_compare		wf_percpu_counter_compare
#define percpu_counter_dec		wf_percpu_counter_dec
#define percpu_counter_destroy		wf_percpu_counter_destroy
#define percpu_counter_destroy_many	wf_percpu_counter_destroy_many
#define percpu_counter_inc		wf_percpu_counter_inc
#define percpu_counter_init		wf_percpu_counter_init
#define percpu_counter_init_many	wf_percpu_counter_init_many
#define percpu_counter_initialized	wf_percpu_counter_initialized
#define percpu_counter_limited_add	wf_percpu_counter_limited_add
#define percpu_counter_read		wf_percpu_counter_read
#define percpu_counter_read_positive	wf_percpu_counter_read_positive
#define percpu_counter_set		wf_percpu_counter_set
#define percpu_counter_sub		wf_percpu_counter_sub
#define percpu_counter_sub_local	wf_percpu_counter_sub_local
#define percpu_counter_sum		wf_percpu_counter_sum
#define percpu_counter_sum_positive	wf_percpu_counter_sum_positive
#define percpu_counter_sync		wf_percpu_counter_sync

#endif /* _LINUX_PERCPU_COUNTER_H */
