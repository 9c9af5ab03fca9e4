# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the priority lock."""

from fault import Fault

ARBITER = "src/lock/arbiter.c"
ARRIVALS = "src/lock/arrivals.c"
WAITERS = "src/lock/waiters.c"
ORDER = "schedules lock_priolock"

PRIOLOCK_FAULTS = [
    # Exclusion and progress
    Fault("the last waiter misses one that arrives as it leaves", ARBITER,
          "atomic64_try_cmpxchg_relaxed(&word->whole, &seen.whole, "
          "empty.whole)",
          "(atomic64_set(&word->whole, empty.whole), true)", ORDER),
    Fault("a lone waiter is not called", ARBITER,
          "if (wf_is_lone(seen))", "if (false)", ORDER),
    Fault("an undescribed arrival at an empty queue is not called", ARBITER,
          "else if (!seen.last)", "else if (false)", ORDER),
    Fault("arrivals are sorted before they are linked", ARRIVALS,
          "\tWRITE_ONCE(node->link, UNLINKED);\n", "", ORDER),
    Fault("the head acts though a usurper has claimed the queue", ARBITER,
          "if (!claim(wait->word, wait->node, &all))",
          "if (!claim(wait->word, wait->node, &all) && "
          "(all.top = wait->node->all.top, false))", ORDER),
    Fault("a head that has stopped keeps its place", ARBITER,
          "\tpass_over(wait->word, &all, head);\n", "",
          "frozen lock_priolock"),
    Fault("a usurper that thinks again keeps the queue", ARBITER,
          "\t\tcall(wait->word, &all, head);\n", "", ORDER),
    Fault("a waiter's next arrival can look like its last", ARBITER,
          "~seen.turn & WF_PARITY", "0", ORDER),
    Fault("so can that of one that was passed over", ARBITER,
          "\t\t\tarrival ^= WF_PARITY;\n", "", ORDER),
    Fault("a waiter that leaves from the end stays the last", WAITERS,
          "level.last == id ? before : level.last", "level.last", ORDER),
    Fault("a waiter that has left is still the oldest", WAITERS,
          "all->oldest == id", "false", ORDER),

    # Order
    Fault("the head enters, whoever has come since it was called", ARBITER,
          "bool taken = next == wait->id &&", "bool taken = next &&", ORDER),
    Fault("there are no fair turns", ARBITER,
          "(all->turn + 1) % WF_PRIOLOCK_FAIR_TURN", "1",
          "starved lock_priolock"),
    Fault("every second turn is a fair one", ARBITER,
          "(all->turn + 1) % WF_PRIOLOCK_FAIR_TURN", "(all->turn + 1) % 2",
          ORDER),
    Fault("a fair turn goes to the least urgent", WAITERS,
          "age >= most", "age >= most || true", "lock_priolock"),
    Fault("the latest of equals goes first", WAITERS,
          "priority & WF_RETURNING", "true", ORDER),
    Fault("priorities are not sorted", WAITERS,
          "level.priority > priority", "level.priority != priority", ORDER),
    Fault("an urgent caller holds back", ARBITER, "!priority && hold_back",
          "hold_back", "schedules lock_priolock crowded"),
]
