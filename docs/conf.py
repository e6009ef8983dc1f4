"""The site: `sphinx-build -W -c docs . build/site`, from the project's folder."""

import inspect
import re
import shutil

import antilimit

project = html_title = "antilimit"
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
html_show_copyright = False
smartquotes = False

# The whole project is the source, so that a link works on the site as it does between the files.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.rst"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 3

add_module_names = False
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

# Public classes name the package as their module, where Sphinx finds no docstrings of fields.
for _name in antilimit.__all__:
    if inspect.isclass(_class := getattr(antilimit, _name)):
        _class.__module__ = inspect.getmodule(_class).__name__


def add_navigation(app, name, source):
    """Make the sidebar from the README's table of pages, whose bold rows are the captions."""
    if name == root_doc:
        _, *parts = re.split(r"^\| \*\*(.*)\*\*.*", source[0], flags=re.M)
        for caption, rows in zip(parts[::2], parts[1::2], strict=True):
            pages = "\n".join(re.findall(r"^\| \[.*?\]\((.*?)\)", rows, re.M))
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{pages}\n```\n"


def as_rst(app, what, name, thing, options, lines):
    """Translate a docstring: `name: text` lines become a list, and only backticks are markup."""
    if what == "module" and lines[2:]:  # what follows its summary is code
        lines[2:] = ["::", "", *(f"    {line}" for line in lines[2:])]
        return
    paragraphs = "\n".join(lines).split("\n\n")
    for i, text in enumerate(paragraphs):
        if text.startswith(">>>"):
            continue
        parts = re.split(r"`([^`]+)`", text)
        parts[::2] = [re.sub(r"([\\*|]|_\b)", r"\\\1", prose) for prose in parts[::2]]
        parts[1::2] = [rf"\ ``{code}``\ " for code in parts[1::2]]
        text = "".join(parts)
        if i and re.match(argument := r"(?m)^(\w+(?:, \w+)*): ", text):
            text = re.sub(argument, r"``\1``\n    ", text)
        paragraphs[i] = text
    lines[:] = "\n\n".join(paragraphs).split("\n")


def add_index(app, failure):
    """Make the README the page that a server shows first."""
    if not failure and app.builder.name == "html":
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-docstring", as_rst)
    app.connect("build-finished", add_index)
