"""Make every picture of the manual: pictures.py [FOLDER], by default beside this script."""

import sys
from pathlib import Path

import antilimit as al


def main(folder):
    al.compare("bender-wu", terms=range(4, 25, 2)).plot(folder / "bender-wu.png")
    al.compare("maps").plot(folder / "maps.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
