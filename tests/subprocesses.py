"""Run a program under caps, where a hang or an abort would be the fault."""

import subprocess
import sys
import textwrap

PRELUDE = """
import resource; resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9,) * 2)
import antilimit as al, mpmath, numpy as np; from fractions import Fraction as F
ln2 = lambda count: [F((-1) ** n, n + 1) for n in range(count)]
"""


def capped(code):
    """What a program prints within two gigabytes and a minute. It must not fail."""
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done.stdout
