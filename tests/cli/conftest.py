"""The command line, run in this process on a file or on standard input."""

import io
import sys

import pytest
from series_examples import log_series

from antilimit._cli import main

LOG = "\n".join(map(str, log_series(13)))


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(command, text=LOG):
        (tmp_path / "series.txt").write_text(text)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return main(command.split()), *capsys.readouterr()

    return run
