"""The command line. It exits with 0 if the result is ok, 1 if not, and 2 for bad input."""

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence

from antilimit._cli.parser import parse
from antilimit._errors import AntilimitError, AntilimitWarning, printable
from antilimit._registration.register import load_plugin


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AntilimitWarning)
        try:
            arguments = parse(sys.argv[1:] if argv is None else argv)
            for file in arguments.plugin:
                load_plugin(file)
            status: int = arguments.run(arguments)
            sys.stdout.flush()
        except AntilimitError as error:
            return _fail(str(error))
        except BrokenPipeError:
            # The reader has gone. Keep Python from complaining when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        except KeyboardInterrupt:
            return 130
        except Exception as error:
            return _fail(f"unexpected {type(error).__name__}: {error}")
    for warning in caught:
        _tell(f"warning: {warning.message}")
    return status


def _fail(message: str) -> int:
    _tell(f"antilimit: error: {message}")
    return 2


def _tell(message: str) -> None:
    # Given no stream, `print` would mix the message into the results.
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(printable(message), file=sys.stderr)
