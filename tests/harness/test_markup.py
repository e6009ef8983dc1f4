"""Names stay text in Markdown, LaTeX and HTML."""

import base64
import re
import shutil
import subprocess

import pytest
from example_methods import BareAitken
from verdicts import quiet

import antilimit as al

pytestmark = quiet
NASTY = r"[a] <script>x</script> | 50% \input{x} $_^~# θ é 中 ![i](http://x/y)"


@pytest.fixture(scope="module")
def nasty():
    method = type("Named", (BareAitken,), {"name": NASTY})()
    problems = {NASTY: "ln2", "*b": "zeta2"}
    return al.compare(problems, [method, "rho"], terms=[6, 9], noise=[0, 1e-6])


def test_names_stay_text_in_markdown(nasty):
    text = nasty.to_markdown(by="problem")
    assert not re.search(r"(?<!\\)[<\[*_$]", text)
    assert {len(re.findall(r"(?<!\\)\|", line)) for line in text.splitlines()[:4]} == {4}


def test_names_stay_text_in_latex(nasty, tmp_path):
    tables = "\n".join(nasty.to_latex(by=by) for by in (None, "terms", "problem", "noise"))
    assert tables.isascii()
    assert set(re.findall(r"\\([a-z]+)", tables)) <= {
        *("begin", "end", "hline", "theta", "textless", "textgreater", "textbar"),
        *("textbackslash", "textasciitilde", "textasciicircum"),
    }
    assert_compiles(tables, tmp_path)


def test_signs_keep_their_meaning_in_latex(tmp_path):
    names = {
        "n=½, x≠0": r"n=$\frac{1}{2}$, x$\neq$0",
        "Li₂(−1) ≤ x²": r"Li\textsubscript{2}($-$1) $\leq$ x\textsuperscript{2}",
        "Pade\u0301 ≢ ℝ": r"Pad\'{e} {[}U+2262{]} {[}U+211D{]}",
    }
    every = "".join(map(chr, [*range(0xA1, 0x400), *range(0x2010, 0x2330)]))
    found = al.compare(dict.fromkeys(names, "ln2"), "rho", terms=[6], raw=True)
    text = found.to_latex(by="problem")
    assert all(f"\n{spelled} & " in text for spelled in names.values())
    pieces = {every[i : i + 40]: "ln2" for i in range(0, len(every), 40)}
    text += al.compare(pieces, "rho", terms=[6], raw=True).to_latex(by="problem")
    waves = al.compare([1e-9 * (-3j) ** n for n in range(20)], "aitken", answer=1e-9 / (1 + 3j))
    assert_compiles(text + waves.to_latex(show="values"), tmp_path)


def assert_compiles(tables, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("LaTeX is not installed")
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, check=True, input=b"")
    assert (tmp_path / "t.pdf").exists()


@pytest.mark.slow
def test_the_report_is_one_file_in_which_names_stay_text(nasty):
    page = nasty.to_html()
    assert "<script" not in page
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    pictures = re.findall(r'base64,([^"]*)"', page)
    assert len(pictures) == 4
    assert all(b"<svg" in base64.b64decode(picture) for picture in pictures)
