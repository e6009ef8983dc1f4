"""What users and plugins write is shown as text, and does nothing where it is shown."""

import csv
import io
import pickle
from importlib import metadata

import pytest

import antilimit as al
from antilimit import testing
from antilimit._cli import main

LN2 = [(-1) ** n / (n + 1) for n in range(6)]
ESCAPES = "a\x1b[31m\x9b2J\r\n\u202eb"
ESCAPED = r"a\x1b[31m\x9b2J\r\n\u202eb"


def failing_term(n):
    raise ValueError(ESCAPES)


class Failing(al.Predictor):
    name = "failing;@x"

    def extend(self, *arguments):
        raise RuntimeError(f"{ESCAPES};=1+1")


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "name", ["a;=1+1", "a; +1", 'a;"=1+1"', "a,b;-1;@c", "a,=1", " =1", "a\t=1", "a\n=1", ";;=1"]
)
def test_no_cell_is_a_formula_whatever_a_spreadsheet_splits_at(name, delimiter):
    text = al.compare({name: LN2}, Failing(), terms=[5]).to_csv()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert len(cells) > 2
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


def test_harmless_names_and_negative_numbers_are_saved_as_they_are():
    name = "a; b, c-d = 1"
    text = al.compare({name: [-c for c in LN2]}, "aitken", terms=[5]).to_csv()
    row = next(csv.DictReader(io.StringIO(text)))
    assert row["problem"] == name
    assert float(row["value"]) == pytest.approx(-0.693, abs=1e-3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: al.compare({ESCAPES: LN2}, "aitken", terms=[5]).plot(problem="other"),
        lambda: al.predict(LN2, 1, Failing()),
        lambda: al.sum_series(failing_term),
    ],
)
def test_no_message_can_steer_a_terminal(call):
    with pytest.raises(al.AntilimitError) as caught:
        call()
    message = str(caught.value)
    assert ESCAPED in message
    assert message.isprintable()
    assert str(pickle.loads(pickle.dumps(caught.value))) == message


def test_failed_checks_keep_a_line_each():
    class Broken(al.Transformation):
        name, width = "broken", 3

        def forward(self, s):
            return s[2] - s.delta(1) ** 2 / (s.delta(1) - s.delta(0))

        def remainder(self, r):
            raise RuntimeError(ESCAPES)

        prediction = remainder

    with pytest.raises(testing.ConformanceError) as caught:
        testing.check_method(Broken())
    lines = str(caught.value).split("\n")
    assert len(lines) > 1
    assert all(line.isprintable() and line.startswith("broken fails") for line in lines)


def test_the_version_is_that_of_the_distribution(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.strip() == al.__version__ == metadata.version("antilimit")
