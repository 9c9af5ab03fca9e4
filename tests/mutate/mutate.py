# SPDX-License-Identifier: GPL-2.0
"""Try every mutant, from the top of the tree, once build/check is built.

A barrier is weakened in the checker as it runs.  A fault is put into a
copy of the sources, which is then compiled.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterator

from adaptive_faults import ADAPTIVE_FAULTS
from counter_faults import COUNTER_FAULTS
from fault import Fault
from faults import FAULTS
from inexpressible import INEXPRESSIBLE
from lock_faults import LOCK_FAULTS
from multi_faults import MULTI_FAULTS
from peak_faults import PEAK_FAULTS
from percpu_faults import PERCPU_FAULTS
from priolock_faults import PRIOLOCK_FAULTS
from snapshot_faults import SNAPSHOT_FAULTS
from tournament_faults import TOURNAMENT_FAULTS
from universal_faults import UNIVERSAL_FAULTS

CHECKER = Path("build/check")
COPY = Path("build/mutant")
# Most mutants fall within a second; the search goes this far for the rest.
MOST_EFFORT = 16

ALL_FAULTS = (FAULTS + LOCK_FAULTS + UNIVERSAL_FAULTS + ADAPTIVE_FAULTS +
              MULTI_FAULTS + PERCPU_FAULTS + SNAPSHOT_FAULTS +
              PRIOLOCK_FAULTS + COUNTER_FAULTS + TOURNAMENT_FAULTS +
              PEAK_FAULTS)

Result = tuple[bool, str]


def run(*command: object) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([str(word) for word in command], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def catcher(result: "subprocess.CompletedProcess[str]") -> str:
    """The name of the first check that failed, or nothing."""
    for line in result.stdout.splitlines():
        if line.startswith("not ok "):
            return line.removeprefix("not ok ").split(":")[0]
    if result.returncode:
        sys.exit(f"error: {' '.join(result.args)}:\n{result.stdout}")
    return ""


def hunt(checker: Path, args: argparse.Namespace, effort: float,
         *options: str) -> str:
    return catcher(run(checker / "check", "--until-fault", "--seed", args.seed,
                       "--jobs", args.jobs, "--effort", effort, *options))


def verdict(name: str, caught_by: str) -> Result:
    if caught_by:
        return True, f"{name}: caught by {caught_by}"
    return False, f"{name}: not caught"


def try_barrier(mutant: str, args: argparse.Namespace) -> Result:
    path, line, order = mutant.split(":")
    text = Path(path).read_text().splitlines()[int(line) - 1]
    for each in INEXPRESSIBLE:
        if (each.path, each.weakened) == (path, order) and each.covers(text):
            if hunt(CHECKER, args, 1 / 64, "--weaken", mutant):
                return False, f"{mutant}: caught, so take it off the list"
            return True, f"{mutant}: exempt; the comment there says why"
    return verdict(mutant, hunt(CHECKER, args, MOST_EFFORT,
                                "--weaken", mutant))


def build_copy(args: argparse.Namespace) -> Path:
    """Compile the copy.  Its warnings are the fault's, and expected."""
    result = run("make", "-C", COPY / "tests/check", f"-j{args.jobs}",
                 f"RELACY={(CHECKER / 'relacy.o').resolve()}", "EXTRA=-w")
    if result.returncode:
        sys.exit(f"error: a mutant does not compile:\n{result.stdout}")
    return COPY / CHECKER


def try_fault(fault: Fault, args: argparse.Namespace) -> Result:
    source = Path(fault.path).read_text()
    if source.count(fault.old) != 1:
        return False, f"{fault.name}: its text is not in {fault.path} once"
    (COPY / fault.path).write_text(source.replace(fault.old, fault.new))
    checker = build_copy(args)
    if fault.search == "scale":
        caught_by = catcher(run(checker / "scale", checker, 64))
    elif fault.search in ("interrupts", "depots"):
        caught_by = catcher(run(checker / fault.search))
    else:
        caught_by = hunt(checker, args, MOST_EFFORT, "--filter", fault.search)
    (COPY / fault.path).write_text(source)
    return verdict(fault.name, caught_by)


def results(args: argparse.Namespace) -> Iterator[Result]:
    # A fault that was there all along would seem to catch every mutant.
    fault = hunt(CHECKER, args, 1 / 4)
    if fault:
        sys.exit(f"error: '{fault}' fails with no mutation; run make check")

    listed = run(CHECKER / "check", "--mutants").stdout.splitlines()
    for mutant in sorted(line.split()[0] for line in listed):
        if args.filter in mutant:
            yield try_barrier(mutant, args)

    shutil.rmtree(COPY, ignore_errors=True)
    for directory in "include", "src", "tests", "tools":
        shutil.copytree(directory, COPY / directory)
    for each in ALL_FAULTS:
        if args.filter in f"{each.path} {each.name}":
            yield try_fault(each, args)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--filter", default="")
    counts = {True: 0, False: 0}
    for passed, text in results(parser.parse_args()):
        print("ok" if passed else "not ok", text, flush=True)
        counts[passed] += 1
    print(f"{counts[True]} passed, {counts[False]} failed")
    return 0 if counts[True] and not counts[False] else 1


if __name__ == "__main__":
    sys.exit(main())
