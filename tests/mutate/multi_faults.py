# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the operations on several words."""

from fault import Fault

STEP = "src/multi/step.c"
FIRST = "src/multi/short.h"
RETRY = "src/multi/short.c"
WORD = "src/multi/word.c"
HELP = "src/multi/help.c"

MULTI_FAULTS = [
    # What the paper's prose allows
    Fault("a root is marked while the level below has it locked", STEP,
          "WF_MULTI_MAX && go->marks->lock[level + 1])",
          "WF_MULTI_MAX && false)", "multi"),
    Fault("a late helper marks a parent field after the retreat", STEP,
          "i < go->high && go->marks->child[go->level] != go->mark",
          "go->marks->child[go->level] != go->mark &&\n"
          "go->marks->parent[go->level] != go->mark",
          "multi"),

    Fault("a step does not look at its record again", STEP,
          "(go) && record_link(", "(go) || record_link(", "multi"),
    Fault("a lock that is held counts as ours", STEP,
          "*locked_by != WF_UNLOCKED && lock_holder", "false && lock_holder",
          "multi"),
    Fault("a root's child field can be marked", STEP,
          "if (!child || go->record", "if (!child || child == WF_SEALED ||\n"
          "go->record", "multi"),
    Fault("a parent that leaves seals nothing", STEP,
          "*parent ? WF_SEALED : 0", "0", "multi"),
    Fault("a parent leaves a child that has not decided", STEP,
          "if (!may_leave(go))", "if (false)", "multi"),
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
          "if (count / WF_UNLISTED +", "if (slot < 0 || count / WF_UNLISTED +",
          "multi"),
    Fault("a limit counts only the callers that are listed", HELP,
          "count / WF_UNLISTED + ", "", "scale"),
    Fault("those that found a list full are not helped", HELP,
          "if (count < WF_UNLISTED)", "if (true)", "multi"),
    Fault("a desk names only one word whose list was full", HELP,
          "&unlisted[at->unlisted++]", "&unlisted[at->unlisted++ * 0]",
          "multi"),

    # The short tries
    Fault("a first try ignores long operations", FIRST,
          "!wf_try_quiet(try, k) || ", "", "multi"),
    Fault("a polite try ignores long operations", RETRY,
          "(polite && !wf_try_quiet(try, k))", "false", "multi"),
    Fault("a forceful try does not finish long operations", RETRY,
          "wf_help_neighbours(multi, me, request);", ";", "multi"),
    Fault("retries go on while no neighbour finishes", RETRY,
          "retry.fruitless == WF_FRUITLESS_TRIES", "false", "scale"),
    Fault("a short read is not validated", FIRST,
          "\treturn wf_try_valid(try, k);", "\treturn true;", "multi"),
    Fault("a claim that has committed is undone", WORD,
          "? &posting->new :", "? &posting->old :", "multi"),
    Fault("a claim is replaced but not decided", WORD,
          "verdict = wf_decide(multi, desk, verdict, position + 1);", ";",
          "multi"),
    Fault("a posting is trusted after its claim was settled", WORD,
          "wf_tag_link_again(&word->settled) != link", "true", "multi"),
    Fault("a helper commits a try that has lost a word", WORD,
          "if (wf_tag_link(tag) != claim)", "if (false)", "multi"),
    Fault("a helper helps a later try of the same owner", WORD,
          " && wf_word_settled(word) != view->link &&\n"
          "\t    wf_tag_link(&word->tag) == view->link)", ")", "multi"),
    Fault("a helper uses the posting of a later try", WORD,
          "if (!wf_tag_valid(&desk->verdict, trying))", "if (false)", "multi"),
    Fault("a claim takes a lease that is still running", RETRY,
          "if (settled == view->lease)", "if (true)", "multi"),
    Fault("a word that comes home forgets its cell", "src/multi/word.h",
          "\tatomic_set(&word->cell, view->cell);\n", "", "multi"),

    # Each gives right results, but passes one factor of the bound
    Fault("a helper waits for its blocker", HELP,
          "if (!blocker.oid ||", "if (true ||", "frozen multi"),
    Fault("a lock that is ours is stored again", STEP,
          "if (*locked_by == WF_UNLOCKED) {", "if (true) {",
          "schedules multi"),
    Fault("a new attempt begins while its blocker stands", STEP,
          "wf_record_is_at(other, &record->blocker)", "false",
          "schedules multi"),
]
