"""Workbooks are read like tables of text, and refused before they can exhaust the memory."""

import datetime
import io
import struct
import subprocess
import sys
import zipfile
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from verdicts import quiet

import antilimit as al
from antilimit._errors import InputError, TooLargeError
from antilimit._reader import read_series


def workbook(cells):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, cell in cells.items():
            sheet.write(place, *(cell if isinstance(cell, tuple) else [cell]))
    return io.BytesIO(stream.getvalue())


@quiet
def test_formulas_that_were_never_calculated_are_refused():
    cells = {"A1": 1} | {f"A{n + 1}": f"=A{n}/2" for n in range(1, 8)}
    with pytest.raises(al.InputError, match=r"row 2.*never calculated.*recalculate"):
        al.read_series(workbook(cells))
    beside = {f"B{n}": n * n for n in range(1, 9)}
    assert list(al.read_series(workbook(cells | beside), column=2)) == list(beside.values())


@quiet
def test_results_that_a_program_wrote_beside_its_formulas_are_read():
    cells = {"A1": 1, "A2": ("=A1-1", None, 0), "A3": ("=A1+1", None, 2), "A4": 5}
    assert list(al.read_series(workbook(cells))) == [1, 0, 2, 5]


@quiet
def test_an_empty_first_cell_is_missing_but_a_title_may_stand_apart():
    numbers = {"A3": 2, "A4": 5, "A5": 14}
    for source in (workbook({"A1": "c"} | numbers), io.StringIO('c\n""\n2\n5\n14\n')):
        with pytest.raises(al.InputError, match="2: a coefficient is missing"):
            al.read_series(source)
    assert list(al.read_series(workbook({"A1": "Catalan numbers"} | numbers))) == [2, 5, 14]


@quiet
@pytest.mark.parametrize("kind", ["manual", "array", "half"])
def test_other_uncalculated_formulas_are_refused_too(kind):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_calc_mode("manual" if kind == "manual" else "auto")
        sheet = book.add_worksheet()
        sheet.write_row("A1", [1, 1])
        if kind == "array":
            sheet.write_array_formula("A2:B9", "{=0.5^ROW(A1:B8)}")
        for n in range(1, 9 * (kind != "array")):
            sheet.write_formula(n, 1, f"=B{n}/2", None, 0.5**n if kind == "half" and n < 5 else 0)
    with pytest.raises(al.InputError, match="never calculated"):
        al.read_series(io.BytesIO(stream.getvalue()), column=2)


SHEET = "xl/worksheets/sheet1.xml"
TABLE = [["n", "c"], [1, 1], [2, -0.5], [3, "3/8"]]
VALUES = (1, Fraction(-1, 2), Fraction(3, 8))


# Beyond what the imports take, a refusal may use 500 MB and 20 seconds of the processor.
CAPPED = """
import pathlib, resource, sys
import antilimit, python_calamine
from antilimit._errors import TooLargeError
pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
try:
    antilimit.read_series(sys.stdin.buffer)
except TooLargeError:
    print("refused")
"""


def xlsx(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def packed(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return stream.getvalue()


def with_cells(rows, **others):
    with zipfile.ZipFile(io.BytesIO(xlsx(data=[[1]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts |= {f"xl/{name}.xml": part for name, part in others.items()}
    return packed(parts | {SHEET: f"<worksheet><sheetData>{rows}</sheetData></worksheet>"})


def ods(*rows):
    table = f'<table:table table:name="data">{"".join(rows)}</table:table>'
    return packed(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{table}</office:document-content>",
        }
    )


def row(*cells, times=1):
    start = f'<table:table-row table:number-rows-repeated="{times}">'
    return start + "".join(cells) + "</table:table-row>"


def cell(value=None, times=1, more="", shown=""):
    typed = "" if value is None else f'office:value-type="float" office:value="{value}"'
    start = f'<table:table-cell table:number-columns-repeated="{times}" {typed} {more}'
    return start + (f"><text:p>{shown}</text:p></table:table-cell>" if shown else "/>")


def read(content, **options):
    return read_series(io.BytesIO(content), **options)


@pytest.mark.parametrize(
    "rows",
    [
        TABLE,
        [["Series of 2024"], ["# run 7"], [], *TABLE, [], ["Checked by the authors"]],
        [[], *([None, None, *cells] for cells in TABLE)],
        [[None, f"c{n}", c] for n, c in TABLE[1:]],
        list(zip(*TABLE, strict=True)),
        [["D", "n=1", "n=2", "n=3"], [3, 1, -0.5, 0.375]],
        [[*cells, 'a "b"\n#2\tc'] for cells in TABLE],
    ],
)
def test_a_sheet_is_laid_out_like_any_table(rows, tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(xlsx(notes=[["About this file"]], empty=[], data=rows))
    series = read_series(path)
    assert (series.coefficients, series.indices) == (VALUES, range(1, 4))


def test_ods_repeats_are_unfolded_and_its_padding_is_not():
    padding = cell(times=16000)
    content = ods(row(cell(1), padding, times=2), row(cell(2.5)), row(padding, times=10**6))
    assert read(content).coefficients == (1, 1, Decimal("2.5"))


def test_columns_count_from_the_edge_of_the_sheet():
    content = xlsx(data=[[None, 7, 5], [None, 4, 1], [None, 9, 8]])
    assert read(content, column=2).coefficients == (7, 4, 9)


def test_stored_numbers_keep_their_value_and_claim_no_more_digits():
    series = read(xlsx(data=[[1.234], ["0,5"], [12], [2.0**70]]), decimal=",")
    assert list(map(str, series)) == ["1.234", "0.5", "12", "1.180591620717411E+21"]


def test_one_of_several_sheets_must_be_chosen():
    content = xlsx(**{"a": [[1], [2]], "b\x9b": [[3], [4]], "1": [[5], [6]]})
    with pytest.raises(InputError, match=r"'a', 'b\\x9b', '1' .*--sheet"):
        read(content)
    with pytest.raises(InputError, match=r"--sheet name:1 .*--sheet position:1"):
        read(content, sheet="1")
    with pytest.raises(InputError, match="no sheet 'c'"):
        read(content, sheet="c")
    with pytest.raises(InputError, match="not a workbook"):
        read(b"1 2", sheet=1)
    labels = ("A", "position:1", 2, "name:1")
    assert [read(content, sheet=label)[0] for label in labels] == [1, 1, 3, 5]


@pytest.mark.parametrize(
    "lost", ["#DIV/0!", "#N/A", "=1/3", True, datetime.date(2024, 1, 2), datetime.time(1, 2)]
)
@pytest.mark.parametrize("at", [0, 1, 3])
def test_a_cell_without_a_number_is_reported_with_its_row(lost, at):
    rows = [[1], [2], [5], [14]]
    rows[at] = [lost]
    with pytest.raises(InputError, match=f"row {at + 1}: .* not a number"):
        read(xlsx(data=rows))


@pytest.mark.parametrize(
    "lost",
    [cell(0, more='table:formula="of:=1/0"', shown="Err:502"), cell(more='table:formula="1"')],
)
def test_a_failed_ods_formula_is_not_zero(lost):
    with pytest.raises(InputError, match="row 2: '#"):
        read(ods(row(cell(1)), row(lost)))


def test_a_calculated_formula_gives_its_result():
    rows = '<row><c><v>1</v></c></row><row><c r="A2"><f>A1/4</f><v>0.25</v></c></row>'
    assert read(with_cells(rows)).coefficients == (1, 0.25)


def test_a_gap_in_a_lone_column_is_refused():
    with pytest.raises(InputError, match="row 2: a coefficient is missing"):
        read(xlsx(data=[[1], [], [5]]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "build",
    [
        lambda: with_cells(" " * 33_000_000),
        lambda: with_cells('<row><c><v>1</v></c><c r="XFD1048576"><v>1</v></c></row>'),
        lambda: with_cells('<row r="999999999"><c><v>1</v></c></row>'),
        lambda: with_cells(
            '<row><c t="s"><v>0</v></c></row>' * 2000,
            sharedStrings=f"<sst><si><t>{'x' * 500_000}</t></si></sst>",
        ),
        lambda: ods(row(cell(1, times=10**9))),
        lambda: ods(row(cell(1), times=10**9)),
        lambda: ods(row(cell(times=10**9), cell())),
        lambda: ods(row(cell(1)), row(cell(), times=10**9), row(cell(1))),
        lambda: ods(row(cell(1, shown='<text:s text:c="9999999999"/>'))),
    ],
)
def test_a_small_file_that_unfolds_past_the_limits_is_refused(build):
    content = build()
    if sys.platform == "linux":  # first where a failure cannot take the other tests with it
        done = subprocess.run(
            [sys.executable, "-c", CAPPED],
            input=content,
            capture_output=True,
            timeout=120,
            check=False,
        )
        assert done.stdout.split() == [b"refused"], done.stderr
    with pytest.raises(TooLargeError):
        read(content)


def test_a_false_size_in_the_archive_is_not_believed():
    content = bytearray(packed({"content.xml": " " * 40_000_000}))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 100)
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xlsx(data=TABLE)[:-40], "damaged"),
        (with_cells("<row><c>"), "damaged"),
        (with_cells('<row><c r="1A"><v>1</v></c></row>'), "damaged"),
        (with_cells("", sharedStrings='<sst uniqueCount="99999999999"/>'), "damaged"),
        (packed({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "damaged"),
        (packed({"xl/workbook.xml": "<a/>"}), "damaged"),
        (packed({"series.csv": "1"}), "zip archive"),
        (xlsx(data=[]), "no numbers"),
    ],
    ids=range(8),
)
def test_a_damaged_workbook_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_a_changed_byte_never_changes_a_number(data):
    content = bytearray(ods(row(cell(1)), row(cell(2.5))))
    content[data.draw(st.integers(4, len(content) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        outcome = read(bytes(content)).coefficients == (1, 2.5)
    except InputError as error:
        outcome = str(error).isprintable()
    assert outcome


@pytest.mark.slow
def test_calamine_is_imported_only_for_a_workbook_which_may_come_through_a_pipe():
    script = (
        "import io, sys, antilimit as al; al.read_series(io.StringIO('1 2'));"
        "print('python_calamine' in sys.modules, *al.read_series(sys.stdin.buffer))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=xlsx(data=TABLE), capture_output=True, check=True
    )
    assert done.stdout.split() == [b"False", b"1", b"-0.5", b"3/8"]
