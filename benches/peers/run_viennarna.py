"""Folds a sequence with ViennaRNA. Prints the energy in kcal/mol and the seconds."""

import sys
import time

import RNA


def main() -> None:
    """Takes `least` or `pairs`, the greatest span of a pair, and the bases."""
    job, span, bases = sys.argv[1:]
    details = RNA.md()
    details.pf_smooth = 0
    details.max_bp_span = int(span)
    start = time.perf_counter()
    compound = RNA.fold_compound(bases, details)
    _, energy = compound.mfe()
    if job == "pairs":
        compound.exp_params_rescale(energy)
        _, energy = compound.pf()
    print(energy, time.perf_counter() - start)


main()
