"""Run programs in processes of their own, where a hang or an abort would be the fault."""

import os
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


def run_command(*words, **environment):
    command = [sys.executable, "-m", "antilimit", *words]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


THREADED_PRELUDE = """
import os, sys, threading, warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
import mpmath, numpy as np, antilimit as al
LN2 = [Fraction((-1) ** n, n + 1) for n in range(12)]
def ln2(n):
    return mpmath.mpf(-1) ** n / (n + 1)
"""


def run_program(code, **environment):
    """What a program prints. It must succeed, and in time."""
    done = subprocess.run(
        [sys.executable, "-c", THREADED_PRELUDE + textwrap.dedent(code)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
