# SPDX-License-Identifier: GPL-2.0
"""Every file or folder that the README or the manual names must exist."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# A literal, the target of a link, or the argument of a directive.
MENTION = re.compile(r"`([^`\s]+)`|\]\(([^)#]+)|(?:kernel-doc|image):: (\S+)")
PATH = re.compile(r"\w[\w./*-]*(/|\.(c|h|mk|pml|py|rst|sh|svg|txt|wf))")
# What make writes, and the files of the object that adding.rst makes up.
NOT_IN_TREE = re.compile(r"^build/|/gauge[._]")


def tree() -> list[Path]:
    tops = [top for top in ROOT.iterdir() if top.name not in ("build", ".git")]
    return tops + [path for top in tops for path in top.rglob("*")]


def missing(text: str, paths: list[Path]) -> list[str]:
    """A name may leave out the folders at its start, and may have * in it."""
    names = {"".join(groups) for groups in MENTION.findall(text)}
    return sorted(
        name
        for name in names
        if PATH.fullmatch(name)
        and not NOT_IN_TREE.search(name)
        and not any(path.match(name) for path in paths)
    )


def main() -> int:
    paths = tree()
    control = "``core/no.h`` [a](no/) ``core/word.h`` kernel-doc:: src/no.c"
    if missing(control, paths) != ["core/no.h", "no/", "src/no.c"]:
        sys.exit("the control passed: a file that is gone was not noticed")
    pages = [ROOT / "README.md", *sorted(ROOT.glob("Documentation/*.rst"))]
    faults = [
        f"{page.relative_to(ROOT)}: there is no {name}"
        for page in pages
        for name in missing(page.read_text(encoding="utf-8"), paths)
    ]
    for fault in faults:
        print(fault, file=sys.stderr)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
