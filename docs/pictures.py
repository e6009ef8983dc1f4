"""Make every picture of the manual: pictures.py [FOLDER], by default beside this script."""

import re
import sys
from pathlib import Path

import antilimit as al


def drummond_u():
    """The method that the page on comparing defines."""
    page, names = Path(__file__).with_name("comparing.md").read_text("utf-8"), {"__name__": "page"}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    return names["DrummondU"]()


def main(folder):
    rivals = [drummond_u(), "levin-u", "shanks", "cohen-villegas-zagier"]
    quick = {"tasks": ["sum"], "raw": True}
    curves = al.compare("euler", rivals[:3], terms=range(2, 31), **quick)
    curves.plot(folder / "error.png", kind="error")
    many = al.compare(["alternating", "linear"], rivals, terms=range(4, 25, 2), **quick)
    many.plot(folder / "profile.png", kind="profile", goal=6)
    al.compare("bender-wu", terms=range(4, 25, 2)).plot(folder / "bender-wu.png")
    al.compare("maps").plot(folder / "maps.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
