# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the priority lock."""

from fault import Fault

ARBITER = "src/lock/arbiter.c"
WAITERS = "src/lock/waiters.c"
ORDER = "schedules lock_priolock"

PRIOLOCK_FAULTS = [
    # Exclusion and progress
    Fault("the last waiter misses one that arrives as it leaves", ARBITER,
          "atomic_try_cmpxchg_relaxed(&word->arrivals, &sorted, WF_NOBODY)",
          "(atomic_set(&word->arrivals, WF_NOBODY), sorted)", ORDER),
    Fault("a new head is not called", ARBITER,
          "\tatomic_set(&node->role, POLLING);\n", "", ORDER),
    Fault("arrivals are sorted before they are linked", ARBITER,
          "\tWRITE_ONCE(node->next, WF_UNLINKED);\n", "", ORDER),
    Fault("a waiter that was passed over decides as if it were queued",
          ARBITER, "likely(atomic_read(&node->role) != PASSED_OVER)", "true",
          ORDER),
    Fault("a waiter above the head takes itself to be alone", ARBITER,
          "&state, &patience) && take(word, state, me))",
          "&state, &patience) &&\n"
          "(take_alone(word, me) || take(word, state, me)))", ORDER),
    Fault("a head that has stopped keeps its place", ARBITER,
          "unlikely(head != me)", "!head", "frozen lock_priolock"),
    Fault("a waiter that leaves from the end stays the last", WAITERS,
          "\tif (!next)\n", "\tif (false)\n", ORDER),

    # Order
    Fault("the head enters, whoever has come since it was called", ARBITER,
          "chosen = choose_running(word, &all, state.turn, me);",
          "chosen = me;", ORDER),
    Fault("there are no fair turns", ARBITER,
          "(turn + 1) % WF_PRIOLOCK_FAIR_TURN", "1",
          "starved lock_priolock"),
    Fault("every second turn is a fair one", ARBITER,
          "(turn + 1) % WF_PRIOLOCK_FAIR_TURN", "(turn + 1) % 2", ORDER),
    Fault("a fair turn goes to the least urgent", WAITERS,
          "age >= most", "age >= most || true", "lock_priolock"),
    Fault("the latest of equals goes first", WAITERS,
          "equal && priority & WF_RETURNING", "equal", ORDER),
    Fault("priorities are not sorted", WAITERS,
          "priority_of(first) > priority", "priority_of(first) != priority",
          ORDER),
]
