# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the high-water mark, and the board of its requests."""

from fault import Fault

PEAK = "src/percpu/peak.c"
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
]
