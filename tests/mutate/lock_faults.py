# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the locks."""

from fault import Fault

QUEUE = "src/lock/queue.c"
LOCAL = "src/lock/local.c"
PROMOTE = "src/lock/promote.c"
WAITING = "src/lock/promote_queue.c"
NODE_T = "src/lock/promote_t.c"
PRIORITY = "src/lock/priority.c"
SPINLOCK = "src/lock/spinlock.c"

RESET_CLEARS = ("\tclear_signal(queue, idx, "
                "checked(queue, wf_phi_read(with, &queue->tail[idx])));\n")
DEBT_TRIES = "\tfor (try = 0; try < 2 &&"
RELEASE_WAITS = ("\tstate = smp_cond_load_acquire(&other->state.counter,\n"
                 "\t\tVAL == IDLE || VAL == IN_QUEUE(idx));\n" + DEBT_TRIES)
ENQUEUES_ONCE = "name == WF_NO_CPU || READ_ONCE(ring[name].queued)"
LINES_37_TO_39 = ("\tif (wf_watched_read(&node->waiter) == cpu + 1) {\n"
                  "\t\twf_watched_clear(&node->waiter);\n"
                  "\t\treopen(lock, &node->waiter_lock);\n\t}\n")
LINES_31_TO_36 = ("\tif (is_taken(lock, &node->lock)) {\n"
                  "\t\twf_promote_evict(lock, node, cpu);\n"
                  "\t\treopen(lock, &node->lock);\n\t}\n")

LOCK_FAULTS = [
    # As Anderson and Kim print them
    Fault("figure 1: Position stays below 2N", QUEUE,
          "\tWRITE_ONCE(queue->position[idx], position + 1);\n",
          "\tassert(position + 1 < 2 * queue->processes);\n"
          "\tWRITE_ONCE(queue->position[idx], position + 1);\n",
          "lock_queue"),
    Fault("figure 2 line 20: the last signal stays set", QUEUE,
          RESET_CLEARS, "", "lock_queue_cc"),
    Fault("figure 3 line 38: the last signal stays set", QUEUE,
          RESET_CLEARS, "", "lock_queue_dsm"),
    Fault("figure 2 lines 17-18: the release waits", QUEUE,
          DEBT_TRIES, RELEASE_WAITS, "schedules lock_queue_cc"),
    Fault("figure 3 lines 28-36: the release waits", QUEUE,
          DEBT_TRIES, RELEASE_WAITS, "schedules lock_queue_dsm"),
    Fault("figure 3 line 19: a waiter that is woken does not test again",
          LOCAL, "\t\t\treturn value;\n\t\tsmp_cond_load_relaxed(spin, VAL);",
          "\t\t\treturn value;\n\t\tsmp_cond_load_relaxed(spin, VAL);\n"
          "\t\tWRITE_ONCE(word->waiter, WF_NO_CPU);\n\t\treturn true;",
          "schedules lock_queue_dsm"),
    Fault("figure 3: what waits for a process and for a signal is one array",
          QUEUE, "\tsignals = wf_carve(arena, 2 * range, sizeof(struct "
          "wf_watched));", "\tsignals = process;\n"
          "\twf_carve(arena, 2 * range, sizeof(struct wf_watched));",
          "schedules lock_queue_dsm"),
    Fault("theorem 1: a node has r / 2 children, rounded up",
          "src/lock/tree.c", "min(phi->rank / 2, nr_cpu_ids);\n}\n\n"
          "int wf_tree_check(const struct wf_phi *phi)\n{\n",
          "min((phi->rank + 1) / 2, nr_cpu_ids);\n}\n\n"
          "int wf_tree_check(const struct wf_phi *phi)\n{\n\treturn 0;\n",
          "lock_tree bounded 5"),
    Fault("figure 6 lines 20-23: a waiter reopens the root", PROMOTE,
          "wf_t0_leave_root(node, cpu);", "wf_t0_leave(lock, node, cpu);",
          "schedules lock_t0"),
    Fault("figure 6: a CPU is enqueued twice", WAITING,
          ENQUEUES_ONCE, "name == WF_NO_CPU", "schedules lock_t0"),
    Fault("figure 10: a CPU is enqueued twice", WAITING,
          ENQUEUES_ONCE, "name == WF_NO_CPU", "schedules lock_t store"),
    Fault("figure 10 line 6: the winners wait", PROMOTE,
          "   wf_t_acquire(lock,", "   !wf_t_acquire(lock,",
          "schedules lock_t store"),
    Fault("figure 10: the root is a node like the others", PROMOTE,
          "WF_SPINLOCK_T && level < tree->levels.root", "WF_SPINLOCK_T",
          "schedules lock_t store"),
    Fault("figure 10: lines 31-36 come before lines 37-39", NODE_T,
          LINES_37_TO_39 + LINES_31_TO_36, LINES_31_TO_36 + LINES_37_TO_39,
          "lock_t "),
    Fault("figure 10 line 48: the other word of Lock[n] is reset", NODE_T,
          "&node->lock, cpu, memory->turn[0]",
          "&node->second_lock, cpu, memory->turn[0]",
          "schedules lock_t store"),
    Fault("figures 6 and 10: break_level is never 0", PROMOTE,
          "\tunsigned int level = mine->stopped;\n",
          "\tunsigned int level = min(mine->stopped, tree->levels.root);\n",
          "schedules lock_t store"),

    # As Jayanti prints it
    Fault("figure 9: csbusy is a boolean under compare-and-swap", PRIORITY,
          "atomic64_read(&state->busy) + 1", "0", "schedules lock_fcfs"),

    # Queues and trees
    Fault("a side that is woken does not test again", LOCAL,
          "while (must_wait(", "if (must_wait(", "lock_queue_dsm"),
    Fault("a debt is not paid on choosing", QUEUE,
          "(state & OWES) && debt_idx(state) == idx", "false", "lock_queue"),
    Fault("a debt gets one try", QUEUE, "try < 2 &&", "try < 1 &&",
          "lock_queue"),
    Fault("fetch-and-store's input never changes", "src/lock/phi.h",
          "*turn ^= 1;", "", "lock_queue_cc store"),
    Fault("a tree is released from its leaves", "src/lock/tree.c",
          "\twhile (level--) {",
          "\tfor (level = 0; level <= tree->levels.root; level++) {",
          "lock_tree"),
    Fault("a secondary winner does not look for the waiter", NODE_T,
          "is_taken(lock, &node->waiter_lock)", "false", "lock_t cycle"),
    Fault("a scan misses secondary winners", PROMOTE,
          "child && has_nodes_of_t(lock, level - 1)", "false", "lock_t "),

    # Starvation and order
    Fault("the head of the queue never claims the word",
          SPINLOCK, "\t/* Pairs with take_if_free(): that fails",
          "\twhile (!take_if_free(lock))\n"
          "\t\tsmp_cond_load_relaxed(&lock->word.locked, !VAL);\n"
          "\twf_lock_release(&lock->inner, cpu);\n\treturn;\n"
          "\t/* Pairs with take_if_free(): that fails", "starved lock_queue"),
    Fault("passages go on while a cmpxchg loop fails", PROMOTE,
          "\tif (lock->primitive.retrying)\n", "\tif (false)\n",
          "starved lock_t cycle"),
    Fault("every token is the same", PRIORITY,
          "key = wf_counter_read(state->tokens);", "key = 0;", "lock_fcfs"),
    Fault("a trylock passes the waiters", PRIORITY,
          "&link, cpu) == -ENOENT", "&link, cpu) != -EBUSY", "lock_fcfs"),
    Fault("low priorities go first", PRIORITY,
          "(U8_MAX - priority)", "priority", "lock_priority"),

    # Remote references
    Fault("a waiter spins on the shared word", LOCAL,
          "\t\t\treturn value;\n\t\tsmp_cond_load_relaxed(spin, VAL);",
          "\t\t\treturn value;\n\t\tsmp_cond_load_relaxed(&word->value, VAL);",
          "scale"),
    Fault("a release looks at every process", QUEUE,
          "\tif (position == queue->processes)\n",
          "\tfor (state = 0; state < queue->processes; state++)\n"
          "\t\twf_queue_busy(queue, state);\n"
          "\tif (position == queue->processes)\n", "scale"),

    # What an unlock may wait for, and what follows it
    Fault("a climb can be interrupted", PROMOTE,
          "\tlocal_irq_save(flags);\n\twf_watched_clear(&mine->outside);",
          "\tflags = false;\n\twf_watched_clear(&mine->outside);",
          "frozen lock_t0"),
    Fault("an exit section can be interrupted", PROMOTE,
          "\tlocal_irq_save(flags);\n\twf_watched_await(",
          "\tflags = false;\n\twf_watched_await(", "frozen lock_t0"),
    Fault("a waiter can be interrupted while it leaves its name", LOCAL,
          "\t\tlocal_irq_save(flags);\n", "\t\tflags = false;\n",
          "frozen lock_queue_dsm"),
    Fault("destroy does not wait for unlocks", "src/lock/create.c",
          "\tif (lock->inner.bare)\n", "\tif (false)\n", "lock_fcfs"),
    Fault("an interrupt may try while its CPU is inside",
          SPINLOCK, "wf_lock_busy(&lock->inner, cpu)", "false", "lock_"),
    Fault("a bare lock does not wait for a trylock", SPINLOCK,
          "\t\t\tawait_trylock(lock);", "\t\t\t(void)await_trylock;",
          "schedules lock_queue_cc"),
    Fault("a trylock does not look again for a CPU that is inside", SPINLOCK,
          "\tif (!wf_lock_in_use(&lock->inner))", "\tif (true)",
          "schedules lock_queue_cc"),
]
