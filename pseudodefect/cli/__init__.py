"""The `pseudodefect` command."""

import io
import os
import sys
from collections.abc import Sequence

from pseudodefect.cli.arguments import parse
from pseudodefect.cli.distance import run_distance
from pseudodefect.cli.launch import run_app
from pseudodefect.cli.terminal import INTERRUPTED, say
from pseudodefect.errors import InputError

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy code page has no Δ
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        if options.command == "plot":
            from pseudodefect.cli.plot import run_plot  # Matplotlib is slow to import

            return run_plot(options)
        return run_distance(options) if options.command == "distance" else run_app(options)
    except InputError as error:
        say(f"pseudodefect: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("pseudodefect: interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
