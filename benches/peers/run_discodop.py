"""Finds best trees with disco-dop. Prints the sum of their logarithms and the seconds, without loading."""

import sys
import time
from pathlib import Path

from discodop import kbest, plcfrs
from discodop.containers import Grammar


def main() -> None:
    """Takes the paths of the rules, the lexicon and the sentences."""
    rules, lexicon, sentences = sys.argv[1:]
    grammar = Grammar(rules, lexicon, start="ROOT")
    start = time.perf_counter()
    total = 0.0
    for line in Path(sentences).read_text(encoding="utf-8").splitlines():
        chart, _ = plcfrs.parse(line.split(), grammar, exhaustive=False)
        total -= kbest.lazykbest(chart, 1)[0][1]
    print(f"{total:.3f}", time.perf_counter() - start)


main()
