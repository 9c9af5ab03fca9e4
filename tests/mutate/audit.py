# SPDX-License-Identifier: GPL-2.0
"""Hold the lists of faults and exemptions to the sources, with no search.

Run it from the top of the tree.
"""

import sys
from pathlib import Path
from typing import Iterator

from fault import Fault
from inexpressible import INEXPRESSIBLE, Exemption
from mutate import ALL_FAULTS

MARK = "Unchecked:"

Sources = dict[str, str]


def comment_above(lines: list[str], at: int) -> range:
    """The lines of the comment just above the statement that has line AT."""
    ends = ";", "{", "}", "*/"
    while at and lines[at - 1] and not lines[at - 1].endswith(ends):
        at -= 1
    if not at or not lines[at - 1].endswith("*/"):
        return range(0)
    return range(max(i for i in range(at) if "/*" in lines[i]), at)


def audit_exemptions(sources: Sources,
                     exemptions: list[Exemption]) -> Iterator[str]:
    marks = {(path, i) for path, source in sources.items()
             for i, line in enumerate(source.splitlines()) if MARK in line}
    unused = set(marks)
    for each in exemptions:
        lines = sources.get(each.path, "").splitlines()
        covered = [i for i, line in enumerate(lines) if each.covers(line)]
        if not covered:
            yield f"{each.path}: no ordering matches '{each.text}'"
        for at in covered:
            comment = {(each.path, i) for i in comment_above(lines, at)}
            unused -= comment
            if not comment & marks:
                yield f"{each.path}:{at + 1}: exempt, with no '{MARK}' above"
    for path, at in sorted(unused):
        yield f"{path}:{at + 1}: '{MARK}' is above no exempt ordering"


def audit_faults(sources: Sources, faults: list[Fault]) -> Iterator[str]:
    for each in faults:
        count = sources.get(each.path, "").count(each.old)
        if count != 1:
            yield f"{each.path}: the text of '{each.name}' is in {count} times"


def controls() -> Iterator[str]:
    """Each way to be wrong must draw one complaint, and being right none."""
    store, why = "\tsmp_store_release(x, 1);\n", f"\t/* {MARK} why */\n"
    exempt = [Exemption("a.c", "(x, 1)", "relaxed")]
    fault = [Fault("control", "a.c", store, "", "")]
    cases: list[tuple[str, list[Exemption], list[Fault], int]] = [
        (why + store, exempt, fault, 0),
        ("\t/* Pairs with a load. */\n" + store, exempt, [], 1),
        (why + store + store, exempt, [], 1),
        ("\tWRITE_ONCE(x, 1);\n", exempt, [], 1),
        (store, [Exemption("a.c", "(x, 1)", "acquire")], [], 1),
        (why + store, [], [], 1),
        ("", [], fault, 1),
        (store + store, [], fault, 1)]

    for source, exemptions, faults, complaints in cases:
        found = [*audit_exemptions({"a.c": source}, exemptions),
                 *audit_faults({"a.c": source}, faults)]
        if len(found) != complaints:
            yield f"the control {source!r} drew {found}"


def main() -> int:
    sources = {str(path): path.read_text() for top in ("include", "src")
               for path in Path(top).rglob("*.[ch]")}
    complaints = [*controls(), *audit_exemptions(sources, INEXPRESSIBLE),
                  *audit_faults(sources, ALL_FAULTS)]
    for complaint in complaints:
        print(complaint)
    return bool(complaints)


if __name__ == "__main__":
    sys.exit(main())
