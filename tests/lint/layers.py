# SPDX-License-Identifier: GPL-2.0
"""layers.py ROOT: fail unless includes and calls point one way.

A unit is X.c with X.h.  It uses another if it includes that one's header, or
names a function or variable that the other defines for all to see.  No unit
may use one in a later folder, nor any that leads back to itself.
"""

import os
import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# A folder may use those before it.  One that is not listed is part of its
# parent.
ORDER = """
    include
    src/core src/percpu src/farray src/universal src/multi src/adaptive
    src/lock src/name src/bpf
    src/device/objects src/device/bench src/device src
    samples kunit
    tools/lib tools/host tools/model tools/wfctl tools/bench
    tools/manycore tools/count
    tests/check tests/scale tests/ioctl tests/fuzz tests/bpf tests/lint
    tests/dependants tests/litmus
""".split()

COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//.*?\n|"(?:\\.|[^"\\\n])*"', re.S)
# At the left margin, a function with its body, or a variable.
DEFINITION = re.compile(
    r"^(?!extern|typedef|#|\s|\})([^\n;={(]*?[ *])(\w+)"
    r"(?:\([^;{]*\)\n\{|(?:\[[^\]]*\])*(?: =|;))", re.M)
# In a header, a prototype is no use.  The body of a function or macro is.
BODY = re.compile(r"^\{.*?^\}|^#define(?:\\\n|[^\n])*", re.M | re.S)
NAME = re.compile(r"(?<![.>\w])\w+")

# For each unit, those that it uses, each with a reason.
Uses = dict[str, dict[str, str]]


def unit(path: Path) -> str:
    return str(path.with_suffix(""))


def folder(name: str) -> str:
    for parent in Path(name).parents:
        if str(parent) in ORDER:
            return str(parent)
    sys.exit(f"{name}: its folder has no place in the order")


def sources() -> dict[Path, str]:
    tops = {name.split("/")[0] for name in ORDER}
    return {path: path.read_text()
            for top in sorted(tops) for path in sorted(Path(top).rglob("*"))
            if path.suffix in (".c", ".cc", ".h")
            and not path.name.endswith(".mod.c")}


def find_uses(texts: dict[Path, str]) -> Uses:
    code = {path: COMMENT_OR_STRING.sub("", text)
            for path, text in texts.items()}
    own: dict[Path, set[str]] = {path: set() for path in texts}
    definers: dict[str, list[Path]] = {}
    for path in texts:
        for kind, name in DEFINITION.findall(code[path]):
            own[path].add(name)
            if path.suffix != ".h" and "static" not in kind:
                definers.setdefault(name, []).append(path)

    uses: Uses = {unit(path): {} for path in texts}
    for path, text in texts.items():
        mine = uses[unit(path)]
        for name in re.findall(r'^#include "(.*)"', text, re.M):
            header = Path(os.path.normpath(path.parent / name))
            if header in texts:
                mine[unit(header)] = f"includes {name}"
        body = code[path]
        if path.suffix == ".h":
            body = " ".join(BODY.findall(body))
        for name in sorted(set(NAME.findall(body)) - own[path]):
            # Only the module's names reach beyond their folder unannounced.
            for other in definers.get(name, []):
                if other.parent == path.parent or (
                        name.startswith("wf_") and other.parts[0] == "src"
                        and path.parts[0] != "include"):
                    mine.setdefault(unit(other), f"uses {name}")
        mine.pop(unit(path), None)
    return uses


def faults(uses: Uses) -> list[str]:
    found = [f"{user} {why}, of the later folder {folder(used)}"
             for user in uses for used, why in uses[user].items()
             if ORDER.index(folder(used)) > ORDER.index(folder(user))]
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        found.append("a circle: " + "; ".join(
            f"{user} {uses[user][used]}"
            for user, used in zip(circle, circle[1:])))
    return found


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    sys.exit("\n".join(faults(find_uses(sources()))) or None)
