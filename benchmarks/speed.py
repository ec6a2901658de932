"""Whole commands on two threads each. Prints the tables of docs/performance.md.

Usage: python -m benchmarks.speed [--rounds N] [--folder FOLDER] [PART...]
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks import peers, scale
from benchmarks.bench import SOURMASH, Bench
from benchmarks.tables import print_table

PARTS = {
    part.__name__: part
    for part in [
        peers.add,
        peers.dist,
        peers.tree,
        peers.search,
        scale.scale,
        scale.support,
        scale.memory,
        scale.start,
        scale.kernel,
    ]
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the 6 GB of inputs here for next time")
    options = parser.parse_args()
    if not (shutil.which("mash") and shutil.which("quicktree") and os.path.exists(SOURMASH)):
        sys.exit("the benchmarks need mash and quicktree from Debian, and sourmash from PyPI")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.folder or Path(scratch), options.rounds)
        for part in options.parts:
            print_table(PARTS[part](bench))


if __name__ == "__main__":
    main()
