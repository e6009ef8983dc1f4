"""Ctrl-C stops the workers of `compare --jobs`, and loses nothing that is finished."""

import contextlib
import os
import signal
import subprocess
import sys
import time

import pytest

# Each slow job holds a worker, so when both have begun, the quick one before them is done.
SLOW = """
import pathlib, time
import antilimit as al

def slow(name):
    al.register(lambda s: pathlib.Path(name).touch() or time.sleep(1000), name=name)

slow("first")
slow("second")
"""


@pytest.mark.slow
@pytest.mark.parametrize(("presses", "stop"), [(1, os.killpg), (8, os.killpg), (0, os.kill)])
def test_no_worker_outlives_the_command(tmp_path, presses, stop):
    (tmp_path / "slow.py").write_text(SLOW)
    words = (
        "compare --plugin slow.py --example ln2 --method aitken,first,second --jobs 2 --csv t.csv"
    )
    process = subprocess.Popen(
        [sys.executable, "-m", "antilimit", *words.split()],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not all((tmp_path / name).exists() for name in ("first", "second")):
            assert process.poll() is None
            time.sleep(0.1)
        time.sleep(0.5)
        for number in [signal.SIGINT] * presses or [signal.SIGKILL]:
            stop(process.pid, number)
            time.sleep(0.005)
        process.communicate(timeout=60)  # the pipe stays open while any worker lives
    except BaseException:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        raise
    if presses:
        assert process.returncode in (130, -signal.SIGINT)
        assert "ln2,aitken,sum,24," in (tmp_path / "t.csv").read_text()
