"""Every example in the README and the manual. CI runs the `sh` blocks that install things."""

import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from paper_figures import ERROR_EXPANSIONS, PREDICTIONS

import antilimit as al
from antilimit import testing
from antilimit_epsilon import pade

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(block):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M):
        done = subprocess.run(
            command, shell=True, env=environment, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )  # fmt: skip
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    before = set(al.methods())
    request.addfinalizer(lambda: [al.unregister(name) for name in set(al.methods()) - before])
    names = {"__name__": "page"}
    for language, block in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        assert language in ("python", "pycon", "console", "sh", "toml", "text")
        if language == "python":
            exec(block, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            run_console(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


CALLS = [x for name in al.__all__ if inspect.isfunction(x := getattr(al, name))]


@pytest.mark.parametrize("call", [*CALLS, al.Accelerator, al.Mixer, pade], ids=lambda x: x.__name__)
def test_help_gives_the_arguments_the_result_and_an_example_that_runs(call):
    text = inspect.getdoc(call)
    described = ", ".join(re.findall(r"^([\w, ]+): ", text, re.M)).split(", ")
    assert sorted(described) == sorted(inspect.signature(call).parameters)
    assert "returns" in text.lower()
    test = doctest.DocTestParser().get_doctest(text, {}, call.__name__, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert tried > failed == 0


@pytest.mark.slow
def test_one_script_makes_every_picture(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs/pictures.py", tmp_path], check=True)
    shown = {x for page in PAGES for x in re.findall(r"([\w-]+\.png)\)", page.read_text("utf-8"))}
    assert {file.name for file in tmp_path.iterdir()} == shown
    assert {file.name for file in (ROOT / "docs").glob("*.png")} == shown


def test_the_guide_shows_the_example_plugin_as_it_is():
    guide = (ROOT / "docs/plugins.md").read_text("utf-8")
    for name in ("antilimit_drummond.py", "pyproject.toml"):
        assert (ROOT / "docs/drummond" / name).read_text("utf-8") in guide


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The folder of the built site. A warning fails the build."""
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-c", ROOT / "docs", ROOT, folder]
    subprocess.run(command, check=True)
    return folder


@pytest.mark.slow
def test_the_site_describes_everything_public_and_needs_no_network(site):
    api = (site / "docs/api.html").read_text("utf-8")
    public = {f"{module.__name__}.{name}" for module in (al, testing) for name in module.__all__}
    assert public - set(re.findall(r'id="([\w.]+)"', api)) == set()
    assert re.search(r'id="antilimit.Estimate.stride">\n.*\n<dd><p>\w', api), "a field has no text"
    assert re.search(r"<dt><code.*>max_terms<.*</dt><dd>", api), "arguments are not a list"
    assert (site / "index.html").exists()
    remote = r"""(?:src=|<link[^>]*href=|url\(|@import )["']?(?:https?:)?//"""
    for file in (*site.rglob("*.html"), *site.rglob("*.css")):
        assert not re.search(remote, file.read_text("utf-8")), file


def test_the_papers_figures_are_printed():
    output = subprocess.check_output([sys.executable, ROOT / "docs/paper.py"], text=True)
    for figures in (
        *ERROR_EXPANSIONS.values(),
        *PREDICTIONS.values(),
        "8.08737e-11 2.480158730e+01",
    ):
        assert all(figure in output for figure in figures.split())
