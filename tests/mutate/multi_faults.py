# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the operations on several words."""

from fault import Fault

STEP = "src/multi/step.c"
SHORT = "src/multi/short.c"
HELP = "src/multi/help.c"

MULTI_FAULTS = [
    # What the paper's prose allows
    Fault("a root is marked while the level below has it locked", STEP,
          "WF_MULTI_MAX && here[1].lock)", "WF_MULTI_MAX && false)", "multi"),
    Fault("a late helper marks a parent field after the retreat", STEP,
          "if (i < go->high && go->here->child != go->oid)",
          "if (go->here->child != go->oid && go->here->parent != go->oid)",
          "multi"),

    Fault("a step does not look at its record again", STEP,
          "go->link) &&\n\t       wf_tag_link(",
          "go->link) ||\n\t       wf_tag_link(", "multi"),
    Fault("a lock that is held counts as ours", STEP,
          "if (lock_holder(go->here) != go->oid)\n\t\t\treturn",
          "if (false)\n\t\t\treturn", "multi"),
    Fault("a root's child field can be marked", STEP,
          "if (above->child || above->sealed)", "if (above->child)", "multi"),
    Fault("a parent that leaves seals nothing", STEP,
          "\t\tif (!here->parent)\n\t\t\treturn;", "\t\treturn;", "multi"),
    Fault("the colouring keeps a fourth colour", "src/multi/colour.c",
          "dropped >= 3", "dropped >= 4", "scale"),
    Fault("the highest word is always locked last", STEP,
          "locks_high_first(go) ? go->high : 0", "0", "scale"),
    Fault("the highest word is always locked first", STEP,
          "locks_high_first(go) ? go->high : 0", "go->high", "scale"),
    Fault("nobody helps its neighbours when it is done", HELP,
          "\t    has_word(&desk->record, index))",
          "\t    has_word(&desk->record, UINT_MAX))", "starved multi"),
    Fault("a full list refuses a caller of any array", HELP,
          "if (multi->limited)", "if (true)", "multi"),
    Fault("those that found a list full are not helped", HELP,
          "if (count < WF_UNLISTED)", "if (true)", "multi"),
    Fault("a desk names only one word whose list was full", HELP,
          "&unlisted[at->unlisted++]", "&unlisted[at->unlisted++ * 0]",
          "multi"),
    Fault("a short operation ignores those that are active", SHORT,
          "(!is_quiet(multi, index[i]) ||", "(",
          "starved multi"),
    Fault("a short read is not validated", SHORT,
          "\treturn unchanged(multi, k, index, link);", "\treturn true;",
          "multi"),
    Fault("a claim that has committed is undone", SHORT,
          "\t\thead->value = head->pending;", "\t\t;", "multi"),
    Fault("a claim is taken off but not aborted", SHORT,
          "verdict_of(head->claim, ABORTED));",
          "verdict_of(head->claim, TRYING));", "multi"),

    # Each gives right results, but passes one factor of the bound
    Fault("a helper waits for its blocker", HELP,
          "if (!blocker.oid ||", "if (true ||", "frozen multi"),
    Fault("a lock that is ours is stored again", STEP,
          "if (go->here->lock == WF_UNLOCKED) {",
          "if (!go->here->lock || lock_holder(go->here) == go->oid) {",
          "schedules multi"),
    Fault("a new attempt begins while its blocker stands", STEP,
          "if (stands(go, record->blocker))", "if (false)", "schedules multi"),
]
