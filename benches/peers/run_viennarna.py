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
    if int(span) < len(bases):
        # As RNALfold does, it keeps only a window of its tables. Without that it takes minutes.
        details.window_size = int(span)
        compound = RNA.fold_compound(bases, details, RNA.OPTION_MFE | RNA.OPTION_WINDOW)
        energy = compound.mfe_window_cb(lambda *_: None)
    else:
        compound = RNA.fold_compound(bases, details)
        _, energy = compound.mfe()
    if job == "pairs":
        compound.exp_params_rescale(energy)
        _, energy = compound.pf()
    print(energy, time.perf_counter() - start)


main()
