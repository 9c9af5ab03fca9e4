# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the high-water mark, fetch_max and their board."""

from fault import Fault

PEAK = "src/percpu/peak.c"
FETCH = "src/farray/fetch_max.c"
BOARD = "src/core/board.c"

PEAK_FAULTS = [
    Fault("a raise never asks for help", PEAK,
          "try < TRIES && result < 0", "result < 0", "peak"),
    Fault("the first swap replaces a ticket", "include/waitfree/peak.h",
          "(u64)(word | value)", "(u64)value", "peak"),
    Fault("a try cuts a round short", PEAK,
          "phase != PLAIN && !intrude", "false", "peak"),
    Fault("tickets and ids recur", BOARD,
          "slot->sequence + WF_BOARD_STEP", "slot->sequence ^ WF_BOARD_STEP",
          "peak"),
    Fault("tickets share one note", PEAK,
          "ticket / WF_BOARD_STEP % 2", "0", "peak"),
    Fault("a note is trusted after its ticket has gone", PEAK,
          "\treturn is_current(round);", "\treturn true;", "peak"),
    Fault("a round that is over answers a request", PEAK,
          "\t\t\tif (!is_current(round))\n\t\t\t\treturn;\n", "", "peak"),
    Fault("a caller returns as soon as it has an answer", PEAK,
          "\tfinish_round(&round, FLAGGED, me);\n", "", "peak"),
    Fault("a reset that was excused is not given the peak", PEAK,
          "answer(round->reset | EXCUSED, round->value);", "barrier();",
          "peak"),
    Fault("a call that is too deep gives no answers", PEAK,
          "\tif (phase > OPEN)\n\t\tserve(round);\n", "", "peak_too_deep"),
    Fault("a value past the greatest is stored", PEAK,
          "min(max(value, 0LL), WF_PEAK_MAX)", "max(value, 0LL)", "peak"),
    Fault("a request for another object is carried out", BOARD,
          " || atomic_long_read(wf_board_object(participant)) != (long)object",
          "", "peak"),

    Fault("a fetch_max never asks for help", "src/farray/fetch_max.h",
          "unlikely(!tries) && wf_use_pairs()", "false", "scale"),
    Fault("a write does not help a fetch_max", "src/farray/farray.c",
          "\twf_fetch_yield(component, me);\n", "", "scale"),
    Fault("a fetch_max does not help another", "src/farray/fetch_max.h",
          "\t\t\twf_fetch_yield(component, me);\n", "", "scale"),
    Fault("a fetch_max that changes nothing loads an old value",
          "src/farray/fetch_max.h", "smp_mb__before_atomic();", "smp_wmb();",
          "weak fetch_max_unchanged"),
    Fault("a component's tag recurs", FETCH,
          "tag & ~(BIT_ULL(STEP_BITS) - 1)", "0", "fetch_max"),
    Fault("a helper's note is trusted after its tag has gone", FETCH,
          "atomic64_read(&component->tag) != tag", "false", "fetch_max"),
    Fault("a helped fetch_min is taken for a fetch_max", FETCH,
          "wf_board_kind(id)", "WF_FETCH_MAX", "fetch_max"),
    Fault("a fetch_max that changes nothing does not climb",
          "src/farray/farray.c", "\t\t*old = found;\n",
          "\t\t*old = found;\n"
          "\tif (wf_fetch_result(kind, found, value) == found)\n"
          "\t\treturn wf_leave(me), 0;\n", "fetch_max"),
]
