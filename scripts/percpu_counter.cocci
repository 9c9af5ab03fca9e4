// SPDX-License-Identifier: GPL-2.0
/// Move from the kernel's percpu_counter to <waitfree/percpu_counter_compat.h>.
///
/// Name all of a module's files in one command, headers too:
///
///   spatch --sp-file percpu_counter.cocci --no-includes --in-place *.[ch]
///
/// A call on a member or variable that those files do not declare, such as
/// mm->rss_stat, is on a counter of the kernel's and stays as it is.  Where that
/// guess is wrong, or one pointer serves both kinds, the types differ and the
/// build fails.  A cast or a void * hides that, so check those by eye.
///
/// A module that had <linux/percpu_counter.h> only by way of another header needs
/// the new #include added by hand.
//
// Confidence: High
// Options: --no-includes

@member@
identifier tag, name;
@@
 struct tag {
	...
(
	struct percpu_counter name;
|
	struct percpu_counter name[...];
|
	struct percpu_counter *name;
)
	...
 };

@own_member@
identifier call =~ "^_*percpu_counter_";
identifier member.name;
expression holder;
position p;
@@
 call@p(<+... \(holder->name\|holder.name\) ...+>, ...)

@own_variable@
identifier call =~ "^_*percpu_counter_";
struct percpu_counter counter;
struct percpu_counter *pointer;
struct percpu_counter [] array;
position p;
@@
 call@p(<+... \(counter\|pointer\|array\) ...+>, ...)

@foreign@
identifier call =~ "^_*percpu_counter_";
identifier name;
expression holder;
position p != { own_member.p, own_variable.p };
@@
 call@p(\(<+... holder->name ...+>\|<+... holder.name ...+>\|&name\), ...)

@@
identifier call = {
	percpu_counter_add, percpu_counter_add_batch, percpu_counter_add_local,
	percpu_counter_compare, percpu_counter_dec, percpu_counter_destroy,
	percpu_counter_destroy_many, percpu_counter_inc, percpu_counter_init,
	percpu_counter_init_many, percpu_counter_initialized, percpu_counter_limited_add,
	percpu_counter_read, percpu_counter_read_positive, percpu_counter_set,
	percpu_counter_sub, percpu_counter_sub_local, percpu_counter_sum,
	percpu_counter_sum_positive, percpu_counter_sync
};
fresh identifier ours = "wf_" ## call;
position p != foreign.p;
@@
-call@p
+ours

@@
symbol __percpu_counter_compare, __percpu_counter_init_many, __percpu_counter_limited_add;
symbol __percpu_counter_sum, percpu_counter_batch;
position p != foreign.p;
@@
(
-__percpu_counter_compare@p
+__wf_percpu_counter_compare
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
-percpu_counter_batch
+wf_percpu_counter_batch
|
-PERCPU_COUNTER_LOCAL_BATCH
+WF_PERCPU_COUNTER_LOCAL_BATCH
)

@@
@@
-struct percpu_counter
+struct wf_percpu_counter

@@
@@
-#include <linux/percpu_counter.h>
+#include <waitfree/percpu_counter_compat.h>
