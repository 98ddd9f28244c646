"""Scores all pairs of proteins globally with Opal. Prints the total and the least seconds."""

import sys
import time
from pathlib import Path

import pyopal


def main() -> None:
    """Takes the path of a FASTA file."""
    records = Path(sys.argv[1]).read_text(encoding="ascii").split(">")[1:]
    proteins = ["".join(record.splitlines()[1:]).upper() for record in records]
    database = pyopal.Database(proteins)
    aligner = pyopal.Aligner("BLOSUM62", gap_open=11, gap_extend=1)
    runs = []
    for _ in range(40):
        start = time.perf_counter()
        results = [aligner.align(query, database, algorithm="nw") for query in proteins]
        runs.append(time.perf_counter() - start)
    print(sum(result.score for found in results for result in found), min(runs))


main()
