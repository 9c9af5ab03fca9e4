# SPDX-License-Identifier: GPL-2.0
"""Print the values of waitfree's objects, from a crash dump.

    drgn -c DUMP -s VMLINUX -s waitfree.ko waitfree.py [NAME...]

prints the objects that have names.  For any other, import this file and give
value() a pointer to it.  A call that the crash cut short counts whole or not
at all.
"""

import sys
from typing import Callable, Iterator

from drgn import Object, Program, cast
from drgn.helpers.linux.cpumask import for_each_possible_cpu
from drgn.helpers.linux.percpu import per_cpu_ptr

# These follow the macros of src/, which leave no debug information.
NESTING_MAX = 4
TAG_STEP = 1 << 16
COUNT_BITS = 40
QUIET = 2
ASIDE_DEPTHS = 2
DEPOT_KINDS = 4
DEPOT_FAN = 512
HEAD_BUSY = 1
GENERATIONS = 3 << 9
PART_WORDS = 64
CHANGES_MAX = 8
FIELD_MIN = 1
FIELD_SIGNED = 4
WORD_MASK = (1 << 64) - 1
PQ_ID_BITS = 21
PQ_NO_ID = (1 << 32) - 1


def signed(number: int, bits: int = 64) -> int:
    half = 1 << bits - 1
    return (number + half) % (2 * half) - half


def word(atomic: Object) -> int:
    return int(atomic.counter) % (1 << 64)


def words(first: Object, count: int) -> list[int]:
    return [word(first[i]) for i in range(count)]


def copies(pointer: Object) -> Iterator[Object]:
    for cpu in for_each_possible_cpu(pointer.prog_):
        yield per_cpu_ptr(pointer, cpu)


def in_slot(tag: int, slot_of: Callable[[int, int], Object]) -> int:
    """The value of a variable of core/word.h."""
    cpu, depth = divmod(tag % TAG_STEP, NESTING_MAX)
    return word(slot_of(cpu, depth).value[tag // TAG_STEP % 2])


def in_wide(wide: Object, variable: int, count: int) -> list[int]:
    place = word(wide.tag[variable]) % int(wide.step)
    buffer = Object(wide.prog_, "struct wf_buffer *",
                    int(wide.buffers) + place * int(wide.stride))
    return words(buffer.word, count)


def llsc(var: Object) -> list[int]:
    if not var.is_tagged:
        return [word(var.pair.value)]
    slots = cast("struct tagged *", var).slots
    return [in_slot(word(var.pair.tag),
                    lambda cpu, depth: per_cpu_ptr(slots, cpu)[depth])]


def llsc_wide(var: Object) -> list[int]:
    return in_wide(var.wide, 0, int(var.wide.words))


def percpu_counter(counter: Object) -> list[int]:
    form = int(counter.form.counter)
    if not form & 1:
        return [signed(word(counter.word) + (form >> 1))]
    slot = Object(counter.prog_, "struct wf_counter_slot *",
                  word(counter.form) - 1)
    if word(slot.head.gate) & QUIET:
        return [signed(word(counter.word) + word(slot.total))]
    cells = sum(signed(word(cell.count), COUNT_BITS)
                for cell in copies(slot.cells))
    return [signed(word(counter.word) + int(slot.seed) + cells)]


def tree_counter(counter: Object) -> list[int]:
    if counter.pair:
        root = counter.pair.root
        return [signed(word(root.value) + signed(word(root.tag), 7))]
    return [signed(in_slot(
        word(counter.root),
        lambda cpu, depth: per_cpu_ptr(counter.area, cpu).root[depth].total))]


def current_rows(snap: Object) -> Iterator[list[int]]:
    """The counts of each row that no reset has left behind."""
    size, prog = int(snap.words), snap.prog_
    header = 1 + (size > PART_WORDS)
    for cpu in for_each_possible_cpu(prog):
        rows = (cast("atomic64_t *", snap.area[cpu]) if snap.area
                else per_cpu_ptr(snap.rows.percpu, cpu))
        notes = per_cpu_ptr(prog["wf_undo_notes"].address_of_(), cpu)
        for depth in range(NESTING_MAX):
            start = depth * (header + size) + min(depth, ASIDE_DEPTHS) * size
            head, note = word(rows[start]), notes.at[depth]
            if (head ^ word(snap.rows.epoch)) & GENERATIONS:
                continue
            row = words(rows + start + header, size)
            for j in range(CHANGES_MAX if head & HEAD_BUSY else 0):
                index = word(note.words[j // 4]) >> j % 4 * 16 & 0xffff
                if not index:
                    break
                row[index - 1] = word(note.count[j])
            yield row


def spilled(snap: Object) -> list[int]:
    size = int(snap.words)
    generation = word(snap.rows.epoch) >> 10 & 1
    state = snap.spill + generation * (1 + 4 * size)
    cells = words(state + 1 + (word(state[0]) >> 1 & 1) * 2 * size, 2 * size)
    return [(low & 0xffffffff | high << 32) & WORD_MASK
            for low, high in zip(cells[::2], cells[1::2])]


def percpu_snapshot(snap: Object) -> list[int]:
    totals = []
    for i, column in enumerate(zip(spilled(snap), *current_rows(snap))):
        kind = int(snap.kinds[i]) if snap.kinds else 0
        flip = ((WORD_MASK if kind & FIELD_MIN else 0) ^
                (1 << 63 if kind & FIELD_SIGNED else 0))
        totals.append(signed(max(column) ^ flip if kind else sum(column)))
    return totals


def snapshot(snap: Object) -> list[int]:
    root = snap.root
    place = word(root.tag) // DEPOT_KINDS
    shelf = root.depot.shelf[place // DEPOT_FAN % DEPOT_FAN]
    return words(shelf.buffer[place % DEPOT_FAN] + 1, int(root.words))


def farray(array: Object) -> list[int]:
    if array.pairs:
        return [signed(word(array.pairs[array.root].value))]
    size = int(array.size)
    result = in_wide(array.nodes, int(array.root), (size + 7) // 8)
    result[-1] %= 1 << 8 * (size % 8 or 8)
    return [signed(each) for each in result]


def pq(queue: Object) -> list[int]:
    if queue.top:
        root = queue.top.pair
        key = word(root.value)
        first = signed(word(root.tag), PQ_ID_BITS) & PQ_NO_ID
    else:
        key, first = in_wide(queue.nodes, int(queue.root), 2)
    return [] if first == PQ_NO_ID else [first, key ^ int(queue.flip)]


def priolock(lock: Object) -> list[int]:
    return [int(word(lock.word.whole) != 0),
            int(word(lock.word.arrivals) != 0)]


READERS: dict[str, Callable[[Object], list[int]]] = {
    "counter": tree_counter,
    **{reader.__name__: reader for reader in (
        llsc, llsc_wide, percpu_counter, percpu_snapshot, snapshot, farray,
        pq, priolock)},
}


def kind_of(pointer: Object) -> str:
    return str(pointer.type_.type.tag).removeprefix("wf_")


def value(pointer: Object) -> list[int]:
    """What "wfctl list" would show of an object, given a typed pointer."""
    if kind_of(pointer) not in READERS:
        raise TypeError(f"cannot read a {pointer.type_.type_name()}")
    return READERS[kind_of(pointer)](pointer)


def named(prog: Program) -> Iterator[tuple[str, Object]]:
    """Each name, with a pointer to its object."""
    for name in prog["wf_names"]:
        if not name:
            continue
        kind = name.type.format_(type_name=False).removeprefix("WF_TYPE_")
        kind = "farray" if kind == "FORMULA" else kind.lower()
        yield (name.text.string_().decode(),
               cast(f"struct wf_{kind} *", name.object))


def main(prog: Program, wanted: list[str]) -> None:
    objects = dict(named(prog))
    for name in wanted or objects:
        if name not in objects:
            sys.exit(f"no object is called {name!r}")
        print(name, kind_of(objects[name]), *value(objects[name]))


if __name__ == "__main__":
    main(globals()["prog"], sys.argv[1:])
