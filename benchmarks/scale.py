"""sketchdb alone: how time and memory grow, and what it takes to start."""

import timeit

from benchmarks.bench import Bench, Rows
from benchmarks.timing import SKETCHDB, Command, Cost


def scale(bench: Bench) -> Rows:
    """Genomes of 10 kbp, 100 to a species, at 1000 hashes."""
    new = bench.workload("collection", 10, 1, 10_000)
    into_empty = bench.time({"add": bench.add(new, "bottomk:size=1000")})["add"]
    limit, pairs = ["--memory", "4GB"], ["--format", "pairs", "--memory", "4GB"]
    columns = []
    for genomes in (5000, 50_000):
        folder = bench.workload("collection", genomes, genomes // 100, 10_000)
        add = bench.add(folder, "bottomk:size=1000")
        steps = {
            "`add`": Command([*add.words, *limit], removes=bench.database),
            "`dist --max-distance 0.05`": bench.ours("dist", *pairs, "--max-distance", 0.05),
            "`dist --nearest 10`": bench.ours("dist", *pairs, "--nearest", 10),
            "`search` with one genome": bench.ours("search", new / "g000000.fa", *limit),
            f"`add` of 10 more ({into_empty.seconds:.1f} s into an empty database)": bench.ours(
                "add", new, "--name-parts", 2, *limit
            ),
            "Their `dist --against` all, `--nearest 10`": Command(
                [SKETCHDB, "dist", new, "--against", bench.database, "--nearest", 10, *pairs]
            ),
            "The same as a matrix": Command(
                [SKETCHDB, "dist", new, "--against", bench.database, *limit]
            ),
        }
        columns.append([_cell(command.run()) for command in steps.values()])
    yield "Command", "5,000 genomes", "50,000 genomes"
    yield from zip(steps, *columns, strict=True)


def support(bench: Bench) -> Rows:
    yield "200 genomes", "`tree`", "With `--support 100`", "Times as long"
    for method in ("bottomk:size=10000", "mgh:b=90"):
        bench.add(bench.workload("collection", 200, 1), method).run()
        commands = {"plain": bench.ours("tree"), "support": bench.ours("tree", "--support", 100)}
        plain, more = bench.time(commands).values()
        yield f"`{method}`", _cell(plain), _cell(more), f"{more.seconds / plain.seconds:.1f}"


def memory(bench: Bench) -> Rows:
    yield "`add` of one record", "100 Mbp", "1 Gbp"
    records = [bench.workload("one_record", megabases) for megabases in (100, 1000)]
    for method in ("bottomk", "frac", "mgh"):
        yield f"`{method}`", *(_cell(bench.add(record, method).run()) for record in records)


def start(bench: Bench) -> Rows:
    yield "Command", "s"
    genomes, cache = bench.workload("collection", 2, 1), bench.folder / "cache"
    add = bench.add(genomes, "bottomk")
    environment = {"NUMBA_CACHE_DIR": str(cache), "XDG_CACHE_HOME": str(cache)}
    commands = {
        "`add` of two small genomes": add,
        "`--help`": Command([SKETCHDB, "--help"]),
        "`info`": Command([SKETCHDB, "info", bench.database]),
        "`dist` of that database": bench.ours("dist"),
        "`tree` of those files": Command([SKETCHDB, "tree", genomes]),
        "The same on a first run, which compiles": Command(
            [SKETCHDB, "tree", genomes], removes=cache, environment=environment
        ),
    }
    for name, cost in bench.time(commands).items():
        yield name, f"{cost.seconds:.2f}"


def kernel(bench: Bench) -> Rows:
    """Last of all, since its imports would count in the memory of every later command."""
    import numpy as np

    from sketchdb.sequences.reader import read_chunks
    from sketchdb.sketches.hash_kernel import sift_hashes

    path = str(min(bench.workload("collection", 200, 10, 5_000_000).iterdir()))
    chunk, kept = next(read_chunks(path)), np.empty(5_000_000, np.uint64)
    sieve = np.uint64(1), 0, np.uint64(2**55), np.uint64(0)
    hashing = 21, 42, True, False
    yield "Bare kernel, one core", "Mbp/s"
    for name, bases, work in [
        ("Reading and parsing", 5e6, lambda: len(list(read_chunks(path)))),
        (
            "Hashing at k=21",
            chunk.stop - chunk.start,
            lambda: sift_hashes(chunk.buffer, chunk.start, chunk.stop, hashing, sieve, kept)[0],
        ),
    ]:
        yield (
            name,
            f"{bases / 1e6 / float(np.median(timeit.repeat(work, number=1, repeat=30))):.0f}",
        )


def _cell(cost: Cost) -> str:
    return f"{cost.seconds:.1f} s, {cost.megabytes:,.0f} MB"
