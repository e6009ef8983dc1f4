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
