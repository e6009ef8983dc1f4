"""Progress is shown for long work on a terminal, and disturbs nothing."""

import contextlib
import io
import json
import sys
import time

import pytest
from series_examples import ln2

import antilimit as al
from antilimit._cli import main
from antilimit._results import progress

pytestmark = pytest.mark.usefixtures("own_precision")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setenv("TERM", "xterm")


LONG_WORK = {
    "Comparing": lambda: al.compare("ln2", "aitken", terms=5).trials,
    "Terms": lambda: al.sum_series(ln2, method="levin-t").ok,
    "Values": lambda: al.limit(lambda n: 1 + 1 / n, "richardson", sizes=range(1, 9)).ok,
    "Series": lambda: al.limit([[1 + 0.5**n for n in range(8)]] * 2, "aitken").value.all(),
}


@pytest.mark.parametrize("label", LONG_WORK)
@pytest.mark.usefixtures("impatient")
def test_long_work_shows_progress_on_a_terminal_only(label):
    for stream in (Terminal(), io.StringIO()):
        with contextlib.redirect_stderr(stream):
            assert LONG_WORK[label]()
        shown = {name for name in LONG_WORK if name in stream.getvalue()}
        assert shown == ({label} if stream.isatty() else set())


@pytest.mark.parametrize("call", [al.limit, al.predict, al.table])
@pytest.mark.filterwarnings("ignore::antilimit.AntilimitWarning")
def test_a_long_call_on_one_list_shows_the_time(call, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0.01)
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()

    def wait():
        deadline = time.monotonic() + 5
        while "Working" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)

    class Lattice(type(al.get("aitken"))):
        name = "patient"

        def forward(self, s):
            wait()
            return super().forward(s)

    class Repeater(al.Predictor):
        name = "patient"

        def extend(self, coefficients, count):
            wait()
            return [coefficients[-1]] * count

    options = {"method": Repeater() if call is al.predict else Lattice(), "digits": 200}
    with contextlib.redirect_stderr(terminal):
        al.limit([1 + 0.5**n for n in range(8)], "aitken")
        assert not terminal.getvalue()
        call([ln2(n) for n in range(10)], **options)
    assert "Working" in terminal.getvalue()


def test_short_work_shows_nothing():
    with contextlib.redirect_stderr(Terminal()) as terminal:
        assert LONG_WORK["Terms"]()
    assert not terminal.getvalue()


@pytest.mark.usefixtures("impatient")
def test_a_long_command_shows_the_time_and_leaves_the_result_alone(monkeypatch, capsys):
    terminal, real = Terminal(), al.sum_series

    def slow(*arguments, **options):
        time.sleep(0.5)
        return real(*arguments, **options)

    monkeypatch.setattr(al, "sum_series", slow)
    with contextlib.redirect_stderr(terminal):
        assert main(["sum", "--example", "ln2", "--method", "levin-t", "--json"]) == 0
    assert terminal.getvalue().count("Working") > 2
    assert json.loads(capsys.readouterr().out)["ok"]


def test_progress_leaves_a_plugins_output_where_it_was_sent(capsys):
    streams = set()

    class Talkative(al.Predictor):
        name = "talkative"

        def extend(self, *arguments):
            streams.add((sys.stdout, sys.stderr))
            print("from the plugin")
            raise ZeroDivisionError

    al.compare("ln2", Talkative(), terms=5, progress=True)
    assert streams == {(sys.stdout, sys.stderr)}
    assert "from the plugin" in capsys.readouterr().out


@pytest.mark.parametrize("wanted", [None, True])
@pytest.mark.usefixtures("impatient")
def test_work_goes_on_without_standard_error(wanted, capsys):
    closed = io.StringIO()
    closed.close()
    for stream in (None, closed):
        with contextlib.redirect_stderr(stream):
            assert al.compare("ln2", "aitken", terms=5, progress=wanted).trials
            assert main(["sum", "--example", "no-such"]) == 2
    assert not capsys.readouterr().out
