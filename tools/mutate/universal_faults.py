# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the universal constructions."""

from fault import Fault

VERSIONS = "src/universal/versions.h"
COMBINE = "src/universal/combine.c"
LARGE = "src/universal/large.c"

UNIVERSAL_FAULTS = [
    # As Herlihy prints them, or warns against
    Fault("figure 1: the element past the end is a child",
          "src/universal/array_heap.c", "child + 1 < count &&",
          "child + 1 <= count + 1 &&", "schedules heap_array"),
    Fault("figure 2: a copy is not checked", VERSIONS,
          "likely(wf_tag_valid(&versions->tag, link))", "true",
          "universal_lock_free"),
    Fault("figure 2 line 13: the replaced block is not taken over", VERSIONS,
          "\towner->spare_change = (link & (WF_TAG_STEP - 1)) ^ "
          "(number + 1);\n", "", "universal_lock_free"),
    Fault("section 4.2: compare-and-swap on the pointer", VERSIONS,
          "wf_tag_next(link, WF_TAG_STEP, spare)", "spare",
          "universal_lock_free"),
    Fault("figure 10 line 9: the responses are not copied", COMBINE,
          "was_answered && atomic64_read(&old->ticket) == ticket", "false",
          "universal_wait_free"),
    Fault("figure 10: the result is never assigned", COMBINE,
          "if (!status && result)", "if (false)", "universal_wait_free"),
    Fault("figure 10: the toggle is tested once", COMBINE,
          " &&\n\t       wf_tag_valid(&object->versions.tag, link);", ";",
          "universal_wait_free"),
    Fault("figure 12: a set runs past its end", LARGE,
          "\t*block = attempt->set[attempt->allocated++];",
          "\t*block = attempt->set[++attempt->allocated];", "universal_large"),

    # Combining
    Fault("one attempt instead of two", COMBINE, "ATTEMPTS\t2", "ATTEMPTS\t1",
          "universal_wait_free"),
    Fault("a link from before the announcement counts", COMBINE,
          "unlikely(atomic64_read(&object->versions.tag) != link)", "false",
          "universal_wait_free"),
    Fault("a helper trusts the argument that it copied", COMBINE,
          "atomic64_read(&object->names[name]) != ticket", "false",
          "universal_wait_free"),
    Fault("only names whose bits are set are carried", COMBINE,
          " | before | !mask", " | !mask", "universal_wait_free"),
    Fault("a failed operation is not undone", COMBINE,
          "\t\twf_private_copy(state, backup(call), call->words);\n", "",
          "universal_wait_free"),

    # Blocks
    Fault("a block's copy is not checked", LARGE, "if (!validate(attempt))",
          "if (true)", "universal_large"),
    Fault("a set keeps the blocks that it allocated", LARGE,
          "\tif (!attempt->stale)\n\t\tmemcpy", "\tif (false)\n\t\tmemcpy",
          "heap_skew"),
    Fault("a failed attempt is committed", LARGE,
          "\tif (!attempt->stale)\n\t\tmemcpy", "\tif (true)\n\t\tmemcpy",
          "heap_skew"),
    Fault("a surplus is lost", LARGE, "\t\t*pool = block;\n", "", "heap_skew"),
    Fault("a stale pool is taken for empty", LARGE,
          "validate(attempt) ?: -ENOSPC", "-ENOSPC", "universal_large"),
]
