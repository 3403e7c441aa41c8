"""The commands, their options, and the help text."""

import argparse
import cmath
import re
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from pseudodefect.errors import InputError
from pseudodefect.io.limits import quote
from pseudodefect.io.text.clean import normalise
from pseudodefect.io.text.numbers import read_number

_OVERVIEW = """\
How far is a matrix from a defective one, and where do its eigenvalues meet?
Without a command, the app opens in your browser. It listens on localhost only."""

_EXAMPLES = """\
examples:
  pseudodefect
  pseudodefect distance A.csv --field real --certify
  pseudodefect plot A.mat -o A.pdf

`pseudodefect COMMAND --help` lists the options of a command."""

_DISTANCE = """\
Find the smallest perturbation Δ, in the Frobenius norm, for which A + Δ has a
multiple eigenvalue. Ctrl-C stops the search and reports the best so far."""

_DISTANCE_EXAMPLES = """\
examples:
  pseudodefect distance A.csv --certify
  pseudodefect distance A.mat --field real --structure pattern --save delta.mat
  pseudodefect distance HB/west0067 --download --json
  pseudodefect distance large.mtx --near -0.1+2i
  echo "[1 1; 0 -1]" | pseudodefect distance -

exit status: 0 with a report, 2 for bad input, 130 after Ctrl-C"""

_PLOT = """\
Draw the eigenvalues and pseudospectra of A, with the contour at the distance to
defectivity and a close-up of the point where the eigenvalues meet."""

_PLOT_EXAMPLES = """\
examples:
  pseudodefect plot A.csv -o A.pdf
  pseudodefect plot A.csv -o zoom.png --re -1 1 --im 0 2 --no-distance
  pseudodefect plot large.mtx -o large.svg --near -0.1+2i"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    # argparse takes -1+2i and -1e-3 for options, unless something stands before the sign.
    guarded = [" " + word if re.match(r"-(?:\.?[0-9]|[ij]$)", word) else word for word in arguments]
    return _parser().parse_args(guarded)


def _parser() -> argparse.ArgumentParser:
    raw = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        "pseudodefect", description=_OVERVIEW, epilog=_EXAMPLES, formatter_class=raw, allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"pseudodefect {version('pseudodefect')}")
    parser.add_argument(
        "--port", type=_between(1, 65535), help="the app's port (default: the first free one from 8501)"
    )
    parser.add_argument("--no-browser", action="store_true", help="serve the app without opening a browser")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="[COMMAND]")

    def command(name: str, summary: str, description: str, examples: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name,
            help=summary,
            description=description,
            epilog=examples,
            formatter_class=raw,
            allow_abbrev=False,
        )
        added.usage = f"pseudodefect {name} FILE {'-o OUT ' * (name == 'plot')}[options]"
        added.prog = f"pseudodefect {name}"
        _add_problem(added)
        return added

    distance = command(
        "distance", "report the distance to the nearest defective matrix", _DISTANCE, _DISTANCE_EXAMPLES
    )
    add = distance.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as strict JSON")
    add(
        "--save",
        type=Path,
        metavar="OUT",
        help="write Δ at full precision to a .csv, .txt, .mtx, .npy, .npz or .mat file",
    )

    plot = command("plot", "draw the pseudospectra to a PDF, SVG or PNG file", _PLOT, _PLOT_EXAMPLES)
    add = plot.add_argument_group("picture").add_argument
    add(
        "-o", "--output", type=Path, metavar="OUT", required=True, help="the .pdf, .svg or .png file to write"
    )
    add("--re", type=_real, nargs=2, metavar=("MIN", "MAX"), help="the real range (default: automatic)")
    add("--im", type=_real, nargs=2, metavar=("MIN", "MAX"), help="the imaginary range (default: automatic)")
    add(
        "--points",
        type=_between(5, 2000),
        metavar="N",
        help="grid points a side (default: 151; fewer for large A)",
    )
    add("--title", help="the title, as plain text (default: the name of the file)")
    add("--no-distance", action="store_true", help="draw the pseudospectra alone, without a search")
    return parser


def _add_problem(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("matrix").add_argument
    add(
        "file",
        metavar="FILE",
        help="text (CSV, MATLAB, NumPy, LaTeX, ...), Matrix Market, Harwell-Boeing, .npy, .npz, .mat or "
        ".xlsx; a SuiteSparse name such as HB/west0067; or - for standard input",
    )
    add("--variable", metavar="NAME", help="the variable or sheet to read, if the file has several")
    add("--download", action="store_true", help="fetch a SuiteSparse matrix that is not on this machine")
    add = parser.add_argument_group("search").add_argument
    add(
        "--field",
        choices=("complex", "real"),
        default="complex",
        help="of the entries of Δ (default: complex)",
    )
    add(
        "--structure",
        metavar="S",
        default="full",
        help="full (default), pattern (the nonzeros of A), toeplitz, or a matrix file whose nonzeros mark "
        "the entries that may change",
    )
    add(
        "--near",
        type=_point,
        metavar="Z",
        help="search only round this point; a large sparse matrix needs one",
    )
    add(
        "--radius",
        type=_real,
        metavar="R",
        help="of the disc round Z (default: out to the second eigenvalue)",
    )
    add("--certify", action="store_true", help="prove a lower bound within 1%% of the complex distance")
    add(
        "--solver",
        choices=("auto", "dense", "lu", "gmres"),
        default="auto",
        help="auto (default) takes lu for sparse input from order 1,000, else dense; gmres saves memory",
    )


def _point(text: str) -> complex:
    value = read_number(normalise(text).strip())
    if value is None or not cmath.isfinite(value):
        raise argparse.ArgumentTypeError(f"{quote(text.strip())} is not a finite number such as -1.5 or 1+2i")
    return value


def _real(text: str) -> float:
    if (value := _point(text)).imag:
        raise argparse.ArgumentTypeError(f"{quote(text.strip())} is not real")
    return value.real


def _between(least: int, most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"{quote(text.strip())} is not a whole number from {least} to {most}"
            )
        return int(text)

    return convert
