"""`pseudodefect distance`."""

import argparse

from pseudodefect.cli import problem
from pseudodefect.cli.report import as_json, as_text
from pseudodefect.cli.terminal import INTERRUPTED, say, watching
from pseudodefect.io.write import FACTORED_FORMATS, MEDIA_TYPES, SPARSE_FORMATS, to_bytes
from pseudodefect.linalg.lowrank import LowRank


def run_distance(options: argparse.Namespace) -> int:
    A = problem.read(options)
    compact = problem.stays_sparse(A, options)
    if options.save:
        large = FACTORED_FORMATS if options.structure == "full" else SPARSE_FORMATS
        format = problem.output_format(options.save, large if compact else list(MEDIA_TYPES), options)
    with watching() as watch:
        result = problem.solve(A, options, watch)
    print((as_json if options.json else as_text)(A, options, result), flush=True)
    if options.save and result.perturbation is None:
        say(f"No perturbation was found, so {options.save} was not written.")
    elif options.save:
        delta = result.perturbation
        problem.write(options.save, to_bytes(delta, format, variable="Delta"))
        say(f"Saved Δ to {options.save}" + (", as Δ = left · rightᴴ." if isinstance(delta, LowRank) else "."))
    return INTERRUPTED if watch.stopped else 0
