// SPDX-License-Identifier: GPL-2.0
/// Move from the kernel's percpu_counter to <waitfree/percpu_counter_compat.h>.
///
/// Run this at the top of a module's source, with -I for each folder of the module's own headers:
///
///   spatch --sp-file percpu_counter.cocci --in-place --dir . -I include
///
/// Every counter is converted, but for those that the kernel's headers declare, such as
/// mm->rss_stat.  Coccinelle passes over a macro whose body is not a whole expression, statement
/// or function.  Where something is missed, or one pointer serves both kinds of counter, the
/// types differ and the build fails.  A cast or a void * hides that, so check those by eye.
//
// Confidence: High

#spatch --include-headers --recursive-includes --include-headers-for-types

// Files are converted one at a time, so a header's counters may already have our type.

// Modules read "count" for a rough value, and test or clear "counters" to know whether there has
// been an init.  Any other use of a member has no equal, and is left for the compiler to refuse.

@@
{struct percpu_counter, struct wf_percpu_counter} counter;
{struct percpu_counter *, struct wf_percpu_counter *} pointer;
assignment operator is;
expression value;
@@
(
 \(counter.count\|pointer->count\) is value
|
 \(&counter.count\|&pointer->count\|counter.count++\|pointer->count++\|counter.count--\|
   pointer->count--\|WRITE_ONCE(\(counter.count\|pointer->count\), ...)\)
|
-READ_ONCE(counter.count)
+wf_percpu_counter_read(&counter)
|
-counter.count
+wf_percpu_counter_read(&counter)
|
-READ_ONCE(pointer->count)
+wf_percpu_counter_read(pointer)
|
-pointer->count
+wf_percpu_counter_read(pointer)
|
-counter.counters = NULL
+memset(&counter, 0, sizeof(counter))
|
-pointer->counters = NULL
+memset(pointer, 0, sizeof(*pointer))
)

@@
{struct percpu_counter, struct wf_percpu_counter} counter;
{struct percpu_counter *, struct wf_percpu_counter *} pointer;
@@
(
-counter.counters == NULL
+!wf_percpu_counter_initialized(&counter)
|
-!counter.counters
+!wf_percpu_counter_initialized(&counter)
|
-pointer->counters == NULL
+!wf_percpu_counter_initialized(pointer)
|
-!pointer->counters
+!wf_percpu_counter_initialized(pointer)
)

// This also matches a bare test, such as "if (pointer->counters)".

@@
{struct percpu_counter, struct wf_percpu_counter} counter;
{struct percpu_counter *, struct wf_percpu_counter *} pointer;
@@
(
-counter.counters != NULL
+wf_percpu_counter_initialized(&counter)
|
-pointer->counters != NULL
+wf_percpu_counter_initialized(pointer)
)

// The rules from here to the renaming pass on positions, which any edit between them would spoil.

@own@
{struct percpu_counter, struct wf_percpu_counter} counter;
struct percpu_counter [] array;
struct wf_percpu_counter [] converted_array;
position p;
@@
 \(counter@p\|array@p\|converted_array@p\)

// The counters in the kernel's headers.  Where the name of a member is one that a module might
// choose too, its struct is matched as well.  A module may have its own copy of such a header,
// and then the counter's type is known.

@kernels@
identifier variable = {
	sctp_sockets_allocated, svcrdma_stat_read, svcrdma_stat_recv, svcrdma_stat_sq_starve,
	svcrdma_stat_write, tcp_sockets_allocated, vm_committed_as
};
identifier member = {
	epoll_watches, j_checkpoint_jh_count, pcpuc_entries, percpu_msg_bytes, percpu_msg_hdrs,
	rss_stat, sp_messages_arrived, sp_sockets_queued, sp_threads_woken
};
identifier common = { counter, events, inflight, sockets_allocated, stat, used_blocks };
{struct bdi_writeback *, struct fprop_global *, struct fprop_local_percpu *,
 struct io_uring_task *, struct proto *, struct shmem_sb_info *} holder;
expression counter_of_kernel, e;
position p != own.p;
symbol dqstats;
@@
(
 \( variable \| e->member \| e.member \| holder->common \| dqstats.common \| e->wb.stat \|
    e->wb->stat \| inode_to_wb(...)->stat \| e->sk_prot->sockets_allocated \)
&
 counter_of_kernel@p
)

@kept@
identifier call =~ "^_*percpu_counter_";
expression kernels.counter_of_kernel;
position p;
@@
 call@p(<+... counter_of_kernel ...+>, ...)

// A local pointer that is given one of those stays the kernel's, in all of its function.

@alias exists@
identifier user, pointer;
expression kernels.counter_of_kernel;
@@
 user(...)
 {
	... when any
(
	struct percpu_counter *pointer = <+... counter_of_kernel ...+>;
|
	struct percpu_counter *pointer;
	... when any
	pointer = <+... counter_of_kernel ...+>
)
	... when any
 }

@kept_by_pointer@
identifier call =~ "^_*percpu_counter_";
identifier alias.user, alias.pointer;
position p;
@@
 user(...)
 {
	<... call@p(pointer, ...) ...>
 }

// __percpu_counter_add() and __percpu_counter_init() are older kernels' forms of two calls.

@@
identifier call = {
	percpu_counter_add, percpu_counter_add_batch, percpu_counter_add_local,
	percpu_counter_batch, percpu_counter_compare, percpu_counter_dec, percpu_counter_destroy,
	percpu_counter_destroy_many, percpu_counter_inc, percpu_counter_init,
	percpu_counter_init_many, percpu_counter_initialized, percpu_counter_limited_add,
	percpu_counter_read, percpu_counter_read_positive, percpu_counter_set,
	percpu_counter_sub, percpu_counter_sub_local, percpu_counter_sum,
	percpu_counter_sum_positive, percpu_counter_sync
};
fresh identifier ours = "wf_" ## call;
symbol __percpu_counter_add, __percpu_counter_compare, __percpu_counter_init_many;
symbol __percpu_counter_limited_add, __percpu_counter_sum;
expression counter, value, gfp, key;
position p != { kept.p, kept_by_pointer.p };
@@
(
-call@p
+ours
|
-__percpu_counter_add@p
+wf_percpu_counter_add_batch
|
-__percpu_counter_compare@p
+__wf_percpu_counter_compare
|
-__percpu_counter_init@p(counter, value, gfp, key)
+__wf_percpu_counter_init_many(counter, value, gfp, 1, key)
|
-__percpu_counter_init_many@p
+__wf_percpu_counter_init_many
|
-__percpu_counter_limited_add@p
+__wf_percpu_counter_limited_add
|
-__percpu_counter_sum@p
+__wf_percpu_counter_sum
|
-PERCPU_COUNTER_LOCAL_BATCH
+WF_PERCPU_COUNTER_LOCAL_BATCH
)

@@
@@
-struct percpu_counter
+struct wf_percpu_counter

@@
identifier alias.user, alias.pointer;
expression value;
@@
 user(...)
 {
	<...
(
-	struct wf_percpu_counter
+	struct percpu_counter
	*pointer = value;
|
-	struct wf_percpu_counter
+	struct percpu_counter
	*pointer;
)
	...>
 }

@has_type@
@@
 struct wf_percpu_counter

@has_name@
identifier name =~ "^_*(wf_percpu_counter|WF_PERCPU_COUNTER)_";
@@
 name

// The kernel's header stays, for its own counters and for all that it includes.

@included@
@@
 #include <waitfree/percpu_counter_compat.h>

@replaced depends on (has_type || has_name) && !included@
@@
 #include <linux/percpu_counter.h>
+#include <waitfree/percpu_counter_compat.h>

@added depends on has_type && !included && !replaced@
@@
 #include <...>
+#include <waitfree/percpu_counter_compat.h>

// A header may include nothing, and leave that to the files that include it.

@depends on !included && !replaced && !added@
identifier tag, name;
@@
+#include <waitfree/percpu_counter_compat.h>
+
 struct tag {
	...
(
	struct wf_percpu_counter name;
|
	struct wf_percpu_counter name[...];
)
	...
 };
