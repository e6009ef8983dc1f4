"""`python -m antilimit`."""

import sys

from antilimit._cli import main

sys.exit(main())
