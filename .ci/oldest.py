"""Make an environment with the oldest dependencies that are allowed: oldest.py FOLDER.

The bounds are those of pyproject.toml, with the extras for users. Where this Python has no wheel of
the oldest version, the first one with a wheel is taken. The tools of the extra `dev` are the newest
that work with those versions.
"""

import ast
import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "cert": "SSL_CERT_FILE",
}


def pip_settings():
    """The variables that send uv to pip's indexes, since uv reads none of pip's configuration."""
    listing = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    settings = dict(line.split("=", 1) for line in listing.splitlines())
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match"}  # all indexes count, as they do for pip
    for section in ("global", "install", ":env:"):  # each overrides those before it
        for option, variable in UV_VARIABLES.items():
            if value := settings.get(f"{section}.{option}"):
                separator = "," if option == "find-links" else " "
                variables[variable] = separator.join(ast.literal_eval(value).split())
    return variables


def uv(words, *paths):
    command = [sys.executable, "-m", "uv", "--quiet", *words.split(), *paths]
    subprocess.run(command, cwd=PROJECT, env=os.environ | pip_settings(), check=True)


folder = Path(sys.argv[1]).resolve()
pins = folder / "oldest.txt"
# Without this, uv installs into the environment that it runs from, whatever VIRTUAL_ENV says.
target = ("--python", folder / "bin" / "python")

uv("venv --python", sys.executable, folder)
uv(
    "pip compile pyproject.toml --extra fast --extra plot --resolution lowest-direct"
    " --only-binary :all: --no-deps --no-header --no-annotate --output-file",
    pins,
    *target,
)
print("Oldest versions:", *pins.read_text().split(), flush=True)
# Old matplotlib calls names that pyparsing 3.3 deprecates, and a warning fails a test.
uv("pip install --only-binary :all: --editable .[dev] pyparsing<3.3 --constraint", pins, *target)
