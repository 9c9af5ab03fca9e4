# SPDX-License-Identifier: GPL-2.0
"""stack.py MODULE BYTES: fail if an operation can use so much stack.

It adds up the frames along direct calls in an x86-64 module.  Calls through
pointers, and into the kernel, count as nothing.
"""

import re
import subprocess
import sys
from dataclasses import dataclass, field

WORD = 8
NOT_OPERATIONS = re.compile(r"_(create|destroy|footprint|reset)")


@dataclass
class Function:
    name: str
    frame: int = WORD
    # A static function is known by its section and address, others by name.
    callees: set[str] = field(default_factory=set)


def output(*command: str) -> list[str]:
    return subprocess.check_output(command, text=True).splitlines()


def read_functions(module: str) -> dict[str, Function]:
    functions: dict[str, Function] = {}
    section, present = "", Function("")
    lines = output("objdump", "-dr", "--no-show-raw-insn", module)
    for line, following in zip(lines, lines[1:] + [""]):
        if found := re.match(r"Disassembly of section (.*):", line):
            section = found[1]
        elif found := re.match(r"0*([0-9a-f]+) <(.*)>:", line):
            present = Function(found[2])
            functions[found[2]] = functions[section + found[1]] = present
        elif "\tpush " in line:
            present.frame += WORD
        elif found := re.search(r"\tsub +\$0x(\w{1,8}),%rsp", line):
            present.frame += int(found[1], 16)
        elif re.search(r"\tadd +\$0xf{14}80,%rsp", line):
            present.frame += 128
        elif found := re.search(r"\t(?:call|jmp) +(\w+) <([^+]*)>", line):
            # One that is yet to be relocated seems to go to whatever follows.
            if "R_X86_64" in following:
                continue
            # A jump to its own start is a loop.
            if found[2] != present.name or "\tcall" in line:
                present.callees.add(section + found[1])
        elif found := re.search(r"R_X86_64_PLT32\s+(\w+)-0x4", line):
            present.callees.add(found[1])
    return functions


def deepest(functions: dict[str, Function], key: str,
            known: dict[str, list[Function]]) -> list[Function]:
    """The costliest chain from KEY.  Recursion ends in an exception."""
    if key in functions and key not in known:
        chains = [deepest(functions, callee, known)
                  for callee in functions[key].callees]
        known[key] = [functions[key]] + max(chains, key=size, default=[])
    return known.get(key, [])


def size(chain: list[Function]) -> int:
    return sum(function.frame for function in chain)


def main(module: str, limit: int) -> bool:
    functions = read_functions(module)
    known: dict[str, list[Function]] = {}
    exported = re.findall(r" __ksymtab_(\w+)", "\n".join(output("nm", module)))
    chains = [deepest(functions, name, known) for name in exported
              if not NOT_OPERATIONS.search(name)]
    too_deep = [chain for chain in chains if size(chain) >= limit]
    for chain in too_deep:
        print(f"{size(chain)} bytes of stack:",
              ", ".join(f"{f.name} {f.frame}" for f in chain))
    return bool(chains) and not too_deep


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1], int(sys.argv[2])))
