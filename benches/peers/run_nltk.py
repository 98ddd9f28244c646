"""Counts the parse trees of sentences with NLTK. Prints the total and the seconds, without loading."""

import sys
import time
from pathlib import Path

import nltk


def count(parser: nltk.ChartParser, words: list[str]) -> int:
    """The number of trees of a sentence; none if a word is unknown."""
    try:
        return sum(1 for _ in parser.parse(words))
    except ValueError:
        return 0


def main() -> None:
    """Takes the paths of the grammar and of the lines `count : sentence`."""
    grammar, lines = (Path(path).read_text(encoding="latin-1") for path in sys.argv[1:])
    parser = nltk.parse.chart.LeftCornerChartParser(nltk.CFG.fromstring(grammar))
    sentences = [line.split(":", 1)[1].split() for line in lines.splitlines() if ":" in line and line[0] != "#"]
    start = time.perf_counter()
    total = sum(count(parser, words) for words in sentences)
    print(total, time.perf_counter() - start)


main()
