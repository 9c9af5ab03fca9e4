# SPDX-License-Identifier: GPL-2.0
"""Faults in the counter that is made of pairs."""

from fault import Fault

PAIRED = "src/farray/counter_pair.c"

COUNTER_FAULTS = [
    Fault("an adder carries only one batch", PAIRED,
          "batches < 2", "batches < 1", " counter"),
    Fault("a carrier refreshes only once", PAIRED,
          "refreshes = 2", "refreshes = 1", " counter"),
    Fault("a carrier never sets HELP", PAIRED,
          "atomic64_or(HELP, &counter->root.tag);", ";", " counter"),
    Fault("a direct add ignores HELP", PAIRED,
          "if (link & HELP)\n", "if (false)\n", " counter"),
    Fault("a refresh leaves out the second group", PAIRED,
          "g < WF_COUNTER_GROUPS; g++", "g < WF_COUNTER_GROUPS; g += 2",
          " counter"),
    Fault("a carrier trusts the toggle alone", PAIRED,
          "wf_tag_link(&counter->group[g].done.tag) != done", "false",
          " counter"),
    Fault("a carrier does not look at the toggle", PAIRED,
          "!is_pending(link, g, closed) ||", "", " counter"),
    Fault("a batch keeps the parity of the one before", PAIRED,
          "(~done & PARITY)", "(done & PARITY)", " counter"),
    Fault("the first adder of a batch does not carry it", PAIRED,
          "place_of(ticket, done) > 0", "place_of(ticket, done) > 1",
          " counter"),
    Fault("a 16-byte swap drops the offset", PAIRED,
          "total + offset_of(link) + amount", "total + amount", " counter"),
    Fault("an offset overflows", PAIRED,
          "delta < OFFSETS", "delta <= OFFSETS", " counter"),
    Fault("a read adds an offset to a later total", PAIRED,
          "^ link) < WF_TAG_STEP", "^ link) || true", " counter"),
    Fault("a read that meets a swap keeps its first total", PAIRED,
          "return wf_pair_value(&counter->root);", "return total;",
          " counter"),
    Fault("an adder that has backed off takes the early looks too", PAIRED,
          "backed_off ? EARLY_LOOKS : 0", "0", " counter"),
    Fault("a waiter pauses for too long", PAIRED,
          "wf_pause(me, LATE_PAUSE_NS)", "wf_pause(me, EARLY_PAUSE_NS)",
          " counter"),
]
