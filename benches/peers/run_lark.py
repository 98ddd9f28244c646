"""Parses arithmetic with Lark's Earley parser. Prints the seconds, without loading."""

import sys
import time
from pathlib import Path

from lark import Lark

GRAMMAR = """
sum: sum "+" product | sum "-" product | product
product: product "/" atom | atom
atom: "(" sum ")" | number
number: DIGIT | number DIGIT
DIGIT: "0".."9"
"""


def main() -> None:
    """Takes the path of the expression."""
    text = Path(sys.argv[1]).read_text(encoding="ascii")
    parser = Lark(GRAMMAR, start="sum", parser="earley", lexer="basic")
    start = time.perf_counter()
    parser.parse(text)
    print(time.perf_counter() - start)


main()
