# SPDX-License-Identifier: GPL-2.0
"""One way to break the sources."""

from typing import NamedTuple


class Fault(NamedTuple):
    """Text to replace, and where the damage must show.

    `search` picks the checker's searches by name; "scale" means the
    step counter instead.
    """

    name: str
    path: str
    old: str
    new: str
    search: str
