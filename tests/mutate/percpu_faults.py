# SPDX-License-Identifier: GPL-2.0
"""Faults to put into the per-CPU counter."""

from fault import Fault

CELL = "src/percpu/cell.c"
INLINE = "include/waitfree/private/percpu_cell.h"
FORM = "src/percpu/form.c"
LIMIT = "src/percpu/limit.c"
MEMBERS = "src/percpu/members.h"
POOL = "src/percpu/pool.c"
PROMISE = "src/percpu/promise.c"
SCAN = "src/percpu/scan.c"
ANY = "percpu_counter"
COMPARED = "percpu_counter_compare"
INTERRUPTS = "interrupts"
LIMITED = "percpu_counter_limit"
PROMISED = "percpu_counter_promise"

PERCPU_FAULTS = [
    # Cells
    Fault("an add looks at the cell of a quiet slot", POOL,
          "WRITE_ONCE(slot->head.entry, never_ready);", "", ANY),
    Fault("an add ignores its window", INLINE,
          "(u64)old + *step <= head->top", "true", ANY),
    Fault("an add ignores the gate", INLINE,
          "gate != wf_cell_ready(cell)", "wf_cell_ready(cell) < 4", ANY),
    Fault("the usual add does not hold its cell", INLINE,
          "\twf_cell_hold(cell);\n", "", INTERRUPTS),
    Fault("the usual add keeps its cell", INLINE,
          "\twf_cell_release(cell, gate);\n", "", INTERRUPTS),
    Fault("the usual add stores its count", INLINE,
          "\twf_cell_land(cell, step);\n",
          "atomic64_set(&cell->count, atomic64_read(&cell->count) + step);\n",
          INTERRUPTS),
    Fault("any other add does not hold its cell", "src/percpu/cell.h",
          "\twf_cell_hold(cell);\n", "", INTERRUPTS),
    Fault("an interrupt takes a cell that is held", "src/percpu/cell.h",
          "wf_cell_ready(cell) == WF_CELL_HELD", "false", INTERRUPTS),
    Fault("an interrupt releases the cell", "src/percpu/cell.h",
          "likely(holds)", "true", INTERRUPTS),
    Fault("an interrupt's limited add changes the drift", LIMIT,
          "holds && wf_cell_fits", "wf_cell_fits", INTERRUPTS),
    Fault("a store sets the count aside", CELL,
          "wf_cell_swap(&cell->aside, aside, ",
          "atomic64_set_release(&cell->aside, ", ANY),
    Fault("a window is left out of the bounds", CELL,
          "\twiden(slot, allowance);\n", "", ANY),
    Fault("the reach never grows", CELL,
          "unlikely(distance > reached)", "false", COMPARED),
    Fault("the bounds move only after the add", CELL,
          "\t\twf_cell_land(cell, delta);\n",
          "narrow(slot, move.shift); wf_cell_land(cell, delta);\n"
          "widen(slot, move.shift);\n", ANY),
    Fault("a move is left out of the rough total", CELL,
          "atomic64_add(move->shift, &slot->rough);", "", ANY),
    Fault("a huge add takes the word without a drain", CELL,
          "\t\twf_slot_drain(slot);\n", "", ANY),
    Fault("a count outgrows its field", CELL,
          "(WF_COUNT_BITS - 2)", "50", ANY),

    # The rough read
    Fault("a move takes the drift away before the rough total has it", CELL,
          "\tatomic64_add(move->shift, &slot->rough);\n",
          "wf_add_local(&cell->count, -move->drift * (1LL << 40));\n"
          "atomic64_add(move->shift, &slot->rough);\n"
          "wf_add_local(&cell->count, move->drift * (1LL << 40));\n",
          INTERRUPTS),
    Fault("an add that meets an interrupt ignores its batch", CELL,
          "\t\twf_cell_keep_batch(slot, move->batch);\n", "\t\tbarrier();\n",
          INTERRUPTS),
    Fault("an add to a slot that drains ignores its batch", CELL,
          "\twf_cell_keep_batch(slot, batch);\n", "", INTERRUPTS),
    Fault("a plain add keeps to the widest batch", FORM,
          "min(allowance, WF_PERCPU_COUNTER_BATCH - 1)", "allowance",
          INTERRUPTS),
    Fault("a read trusts a rough total that was abandoned", FORM,
          "unlikely(atomic_read(&slot->abandoned))", "false", INTERRUPTS),

    # Sums
    Fault("a plain sum over the cells", SCAN,
          "likely(aside & WF_GATE_MASK)", "true", ANY),
    Fault("a scan of 64 members together leaves one out", SCAN,
          "i < 64;", "i < 63;", "scale"),
    Fault("a short scan misses a second word of members", MEMBERS,
          "walk->groups != 1", "!(walk->groups & 1)", "scale"),
    Fault("a short scan misses a second word of groups", MEMBERS,
          " || nr_cpu_ids > 64 * 64", "", "scale"),
    Fault("a scan misses a change of state", SCAN,
          "(atomic64_read(&slot->head.gate) & WF_STATE) != state", "false",
          ANY),
    Fault("a reader takes an epoch that was open when it came", SCAN,
          "round < 2 &&", "round < 1 &&", ANY),
    Fault("a proposal does not name its slot", SCAN,
          "epoch << WF_CLOSED_SHIFT | slot->id", "epoch", ANY),
    Fault("a winner leaves no copy", SCAN,
          "atomic64_set_release(won_by(slot, me), sum);", "", ANY),
    Fault("an epoch outgrows its field", SCAN,
          "gate + WF_EPOCH > WF_GATE_MASK", "false", ANY),
    Fault("a sum of a word misses an attach", "src/percpu/form.h",
          "likely(atomic64_read(&c->form) == form)", "true", ANY),

    # Forms and the pool
    Fault("an attach forgets the base", FORM,
          "slot->seed = wf_base_of(form);", "", ANY),
    Fault("an attach overwrites its rival's", FORM,
          "\t/* Pairs with wf_form(). */\n",
          "\tform = atomic64_read(&c->form);\n", ANY),
    Fault("a set leaves the cells out", "src/percpu/percpu_counter.c",
          "value - rest);", "value);", ANY),
    Fault("the worker waits for no grace period", POOL,
          "\treturn waits;", "\treturn false;", ANY),
    Fault("cells are freed as soon as the slot is quiet", POOL,
          "\t\t\tquieten(slot);\n",
          "\t\t\t{ quieten(slot); strip(slot); }\n", ANY),
    Fault("unloading leaves the slots that have no cells", POOL,
          "\thlist_for_each_entry_safe(slot, next, &pool.stripped, node)\n"
          "\t\tfree_slot(slot);\n", "", ANY),
    Fault("a spare is taken with a load and a store", POOL,
          "form = atomic64_xchg_acquire(&pool.spare[i], 0);",
          "{ form = atomic64_read_acquire(&pool.spare[i]);\n"
          "atomic64_set(&pool.spare[i], 0); }", ANY),

    # Compare
    Fault("a compare in a new slot leaves an epoch open", SCAN,
          "atomic64_read(&slot->head.gate) != epoch_of(closed) * WF_EPOCH",
          "false", INTERRUPTS),
    Fault("a move keeps a promise that its bound has passed", CELL,
          "\twf_promise_keep(c, slot);\n", "", PROMISED),
    Fault("an add to the word keeps the promise", CELL,
          "\twf_promise_end(c);\n", "", PROMISED),
    Fault("a promise outlives its slot", FORM,
          "\twf_promise_end(c);\n", "", PROMISED),
    Fault("a set keeps the promise", "src/percpu/percpu_counter.c",
          "\t\twf_promise_end(c);\n", "\t\t;\n", "percpu_counter_set"),
    Fault("a compare does not look again after its proposal", PROMISE,
          "wf_promise_excludes(promise, flip ? bounds.high : bounds.low)",
          "false", PROMISED),
    Fault("a move ignores a proposal", "src/percpu/promise.h",
          "promise & WF_PROMISE_LIVE", "promise & WF_PROMISE_MADE",
          PROMISED),

    # Limits
    Fault("the bounds are used while the slot drains", "src/percpu/bounds.h",
          "!(atomic64_read(&slot->head.gate) & WF_STATE) &&", "", ANY),
    Fault("an add to the word cancels no pending add", CELL,
          "\t\t\twf_cell_cancel(cell, word);\n", "\t\t\tcontinue;\n", LIMITED),
    Fault("an interrupt does not cancel the add beneath it",
          "src/percpu/cell.h", "likely(!wf_pending_in(word))",
          "true", INTERRUPTS),
    Fault("an add to a cell ignores those to the word", LIMIT,
          "word_adders_are_over(c) && bound", "(word_adders_are_over(c) | 1) "
          "&& bound", LIMITED),
    Fault("an add is refused because the bound does not fit", LIMIT,
          "r->amount > 0 ? bounds.low : bounds.high, r->amount",
          "r->amount > 0 ? bounds.high : bounds.low, r->amount", LIMITED),
    Fault("an add that loses its cmpxchg does not look again", LIMIT,
          "!fits(r, word + rest, r->amount) || ", "", LIMITED),
    Fault("a limited add goes to a cell during a set",
          "src/percpu/percpu_counter.c", "\twf_word_adder_begin(c);\n",
          "\twf_word_adder_begin(c);\n\twf_word_adder_end(c);\n"
          "#define wf_word_adder_end(c)\n", INTERRUPTS),
    Fault("an add writes a shared line", INLINE,
          "data_race(cell->uses++);",
          "atomic64_add(0, (atomic64_t *)&head->gate);", "scale"),
]
