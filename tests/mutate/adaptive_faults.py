# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the objects that are made of reads and writes."""

from fault import Fault

SPLITTER = "src/adaptive/split_ring.c"
SIEVE = "src/adaptive/sieve.c"
BANK = "src/adaptive/bank.c"
LADDER = "src/adaptive/ladder.c"
CONTENT = "src/adaptive/content_snapshot.c"
PROXIMATE = "src/adaptive/proximate.c"
DOOR = "src/adaptive/door.h"
PILE = "src/adaptive/pile.c"
RENAME = "src/adaptive/rename.c"
IMMEDIATE = "src/adaptive/immediate.c"

SUGGESTS = ("\twf_reg_store(wf_roster_word(&snap->suggestions, call, me), "
            "sum);\n"
            "\twf_roster_join(&snap->suggestions, call, me);\n")
SETS_FLAG = "\twf_reg_store32(&snap->suggested[call], true);\n"
AT_WORK = "\t\twf_reg_store(&rung->progress, before + 1);\n"
CROSSES = "\t\twf_reg_store32(&flight->last[slot], writer);\n"
IN_GROUP = "\tclimb(ladder, me, group, me % ladder->width, slot);\n"
AT_TOP = ("\tif (ladder->groups > 1)\n"
          "\t\tclimb(ladder, me, ladder->groups, me, group);\n")
NAME_BACK = "\t\twf_sieves_release(object->sieves, object->held[id] - 1);\n"
BADGE_BACK = "\t\twf_door_leave(&object->door, object->held[id] - 1);\n"

ADAPTIVE_FAULTS = [
    # As Stupp prints them
    Fault("algorithm 7: the copy before the first is not done", SIEVE,
          "->all_done) != tag - 1", "->all_done) != (tag - 1 ?: 1)",
          "rename_sieve"),
    Fault("algorithm 6 line 7: the copy, not its owner, is compared", SIEVE,
          "&& owner != me", "&& remainder_of(tag, 2 * ids) != me",
          "rename_sieve"),
    Fault("algorithm 7 line 18: who is turned away stays active", SIEVE,
          "\t\twf_reg_store(active, false);\n", "", "rename_sieve"),
    Fault("algorithm 7 line 35: only the last to leave goes idle", SIEVE,
          "\twf_reg_store(&members_of(sieves, held->sieve)[me].active, "
          "false);",
          "\tif (wf_reg_load(&copy_of(sieves, held->sieve, held->with.tag)"
          "->all_done) == held->with.tag)\n"
          "\t\twf_reg_store(&members_of(sieves, held->sieve)[me].active, "
          "false);",
          "rename_sieve"),
    Fault("algorithm 6 line 17: a release forgets its copy", SIEVE,
          "\t\twf_reg_store(&sieves->count[sieve], tag);\n",
          "\t\twf_reg_store(&sieves->count[sieve], tag);\n\t\twith->tag++;\n",
          "rename_sieve"),
    Fault("algorithm 15 lines 7-8: the flag comes before the suggestion",
          PROXIMATE, SUGGESTS + SETS_FLAG, SETS_FLAG + SUGGESTS,
          "snapshot_proximate"),

    # Splitters, the sieve and the lock
    Fault("a splitter has no Z", SPLITTER,
          " ||\n\t    is_active(splitter, wf_reg_load32(&last->z))", "",
          "splitter"),
    Fault("a splitter's ring passes a slow caller", SPLITTER,
          "!= IDLE && owner != me", "!= IDLE && false", "splitter"),
    Fault("a slow caller leaves its old index in Master", SPLITTER,
          "while (wf_reg_load32(splitter->master) == me)", "while (false)",
          "splitter"),
    Fault("a sieve's copy is reused under a slow caller", SIEVE,
          "&& owner != me", "&& false", "rename_sieve"),
    Fault("a loser never closes its copy", SIEVE,
          "\tclose_if_all_done(sieves, held);\n\treturn false;",
          "\treturn false;", "rename_sieve"),
    Fault("lattice agreement looks at each side once",
          "src/adaptive/lattice.c", "\t\tgrown = look_at(with, ours);",
          "\t\tgrown = false;", "lattice_agreement"),
    Fault("a bakery does not wait for a customer who is choosing",
          "src/lock/adaptive.c",
          "\t\t\twf_await(&bakery->choosing[other], !VAL);\n", "",
          "lock_adaptive"),

    # Wide registers
    Fault("a copy of a register is not checked", BANK,
          "return atomic64_read(&buffer->stamp) == word;", "return true;",
          "collect"),
    Fault("no request is answered", BANK, "\tserve(bank, me);\n", "",
          "starved snapshot_adaptive"),
    Fault("a buffer does not wait in line", BANK,
          "mine->waiting <= bank->readers", "!mine->waiting", "collect"),

    # Views
    Fault("a writer crosses a slot before it is at work", LADDER,
          AT_WORK + CROSSES, CROSSES + AT_WORK, "gather"),
    Fault("a gather does not go past a writer at work", LADDER,
          "!(crossed[slot].progress & 1)", "true", "gather"),
    Fault("a collect writes before it joins", "src/adaptive/collect.c",
          "\t\twf_gather_join(collect->set, me);\n",
          "\t\twf_bank_write(collect->registers, me, one);\n"
          "\t\twf_gather_join(collect->set, me);\n", "collect"),
    Fault("one collect makes a scan", CONTENT,
          "before == after && first->count == second->count &&\n"
          "\t    !memcmp(first->item, second->item, "
          "first->count * sizeof(*first->item))", "true", "snapshot_content"),
    Fault("a scan borrows a view that is older than itself", CONTENT,
          "return good ? loan : NULL;", "return loan;", "snapshot_content"),
    Fault("a scan never borrows", CONTENT,
          "return good ? loan : NULL;", "return NULL;", "snapshot_content"),
    Fault("a put leaves nothing on the pile",
          "src/adaptive/adaptive_snapshot.c",
          "\twf_pile_throw_in(snap->pile, me.badge, "
          "wf_full_view(snap, me));\n",
          "", "snapshot_adaptive"),
    Fault("a caller takes its own scan and no suggestion", PROXIMATE,
          "\tsum = earliest_suggestion(", "\tearliest_suggestion(",
          "snapshot_proximate"),
    Fault("a proximate snapshot passes for an immediate one", IMMEDIATE,
          "\tif (object->kind == WF_IMMEDIATE)\n\t\tupscan(",
          "\tif (false)\n\t\tupscan(", "snapshot_immediate"),
    Fault("a caller stays at its first level", IMMEDIATE,
          "while (wf_set_size(&met) < level)", "while (false)",
          "snapshot_immediate"),
    Fault("a slot of the pile takes an older snapshot", PILE,
          "if (wf_reg_load(word) < ours)", "if (true)", "snapshot_adaptive"),
    Fault("a gather goes past a writer that has finished", LADDER,
          "if (!(crossed[slot].progress & 1))", "if (false)", "scale"),

    # Groups and badges
    Fault("a writer climbs the top flight before its group's", LADDER,
          IN_GROUP + AT_TOP, AT_TOP + IN_GROUP, "active_set"),
    Fault("a writer starts at the head of the top flight", LADDER,
          "ladder->groups, me, group);", "ladder->groups, me, 0);",
          "active_set"),
    Fault("a pile is picked from its first group", PILE,
          "ladder->groups > 1 ?", "false ?", "snapshot_adaptive"),
    Fault("a badge is never given back", DOOR,
          "\twf_reg_store32(&door->taken[badge], 0);\n", "",
          "snapshot_content"),
    Fault("a badge is given back before its name", RENAME,
          NAME_BACK + BADGE_BACK, BADGE_BACK + NAME_BACK, "rename_sieve"),
    Fault("a grid is cut too short", RENAME,
          "side_for(wf_badges(ids, wf_sizes.grid))",
          "min(side_for(ids), 2 * wf_badges(ids, wf_sizes.grid) - 2 ?: 1)",
          "rename_grid"),
    Fault("a loan is sought under the first badge", CONTENT,
          "lent_in[me.id], me.badge);", "lent_in[me.id], 0);",
          "starved snapshot_content"),
    Fault("a badge is taken for an id", PROXIMATE,
          "wf_door_id(&snap->door, active->item[i].who)",
          "active->item[i].who", "snapshot_proximate"),
    Fault("a refused call is counted", IMMEDIATE,
          "\tif (badge < 0)\n", "\tif (badge < 0 && ++object->calls[id])\n",
          "snapshot_immediate"),
]
