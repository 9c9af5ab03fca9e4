# SPDX-License-Identifier: GPL-2.0
"""Sphinx settings.  LINUX is a kernel source tree, which has kernel-doc."""

import os
import sys

linux = os.environ["LINUX"]
sys.path.insert(0, os.path.join(linux, "Documentation", "sphinx"))

project = "waitfree"
extensions = ["kerneldoc"]
primary_domain = "c"
highlight_language = "none"
kerneldoc_bin = os.path.join(linux, "scripts", "kernel-doc")
kerneldoc_srctree = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
