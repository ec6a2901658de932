"""Whole commands beside Mash, sourmash and quicktree."""

import shlex

from benchmarks.bench import RACE_HEADER, SOURMASH, Bench, Rows
from benchmarks.timing import SKETCHDB, Command


def add(bench: Bench) -> Rows:
    yield "Input", "`add -m`", *RACE_HEADER
    plain = bench.workload("collection", 200, 10, 5_000_000)
    for case, genomes, size, others in [
        ("200 x 5 Mbp", plain, 10_000, ["frac", "mgh", "amgh", "kmins"]),
        ("200 x 5 Mbp, gzip", bench.workload("gzipped", plain), 10_000, []),
        ("2000 x 100 kbp", bench.workload("collection", 2000, 40), 1000, []),
    ]:
        commands = {
            method: bench.add(genomes, method) for method in [f"bottomk:size={size}", *others]
        }
        yield from bench.beside(case, commands, "mash sketch", bench.mash_sketch(genomes, size))
    # sourmash has no threads, so two processes take half of the files each.
    files = list(map(str, sorted(plain.iterdir())))
    halves = (
        shlex.join([SOURMASH, "sketch", "dna", "-p", "k=21", "-o", "-", *half])
        for half in (files[::2], files[1::2])
    )
    both = Command(["sh", "-c", "{} & {} && wait $!".format(*halves)])
    yield from bench.beside(
        "200 x 5 Mbp", {"frac": bench.add(plain, "frac")}, "sourmash sketch", both
    )


def dist(bench: Bench) -> Rows:
    yield "Species", "`dist --format triangle`", *RACE_HEADER
    for species in (1, 40):
        genomes = bench.workload("collection", 2000, species)
        # The last three keep about 1000 hashes.
        for size, others in [(5000, []), (1000, ["mgh:b=90", "amgh:gamma=2.7", "frac:scaled=100"])]:
            bench.add(genomes, f"bottomk:size={size}", *others).run()
            bench.mash_sketch(genomes, size).run()
            choices = [f"-m {method}" for method in [f"bottomk:size={size}", *others[:2]]]
            if others:
                choices += ["--estimator union", "-m mgh:b=90 --estimator union"]
            commands = {
                choice: bench.ours("dist", "--format", "triangle", *choice.split())
                for choice in choices
            }
            triangle = Command(["mash", "triangle", "-p", 2, bench.msh])
            yield from bench.beside(str(species), commands, "mash triangle", triangle)
        signatures = bench.folder / "bench.zip"
        Command([SKETCHDB, "export", bench.database, "-m", "frac", "-o", signatures]).run()
        ours = {"-m frac:scaled=100": bench.ours("dist", "--format", "triangle", "-m", "frac")}
        words = [
            SOURMASH,
            "compare",
            "--ignore-abundance",
            "-p",
            2,
            "-o",
            bench.folder / "cmp",
            signatures,
        ]
        yield from bench.beside(str(species), ours, "sourmash compare", Command(words))


def tree(bench: Bench) -> Rows:
    yield "Input", "Command", *RACE_HEADER
    genomes = bench.workload("collection", 2000, 1)
    msh, matrix = shlex.quote(str(bench.msh)), shlex.quote(str(bench.folder / "bench.tri"))
    sketch = shlex.join(map(str, bench.mash_sketch(genomes, 1000).words))
    script = f"{sketch} && mash triangle -p 2 {msh} > {matrix} && quicktree -in m {matrix}"
    (bench.folder / "bench.sh").write_text(script)
    ours = Command([SKETCHDB, "tree", genomes, "-m", "bottomk:size=1000", "--threads", 2])
    theirs = Command(["sh", bench.folder / "bench.sh"])
    yield from bench.beside("2000 x 100 kbp", {"tree": ours}, "mash, quicktree", theirs)


def search(bench: Bench) -> Rows:
    yield "Input", "Command", *RACE_HEADER
    genomes = bench.workload("collection", 200, 10, 5_000_000)
    reads = bench.workload("reads", genomes, 1000) / "reads.fq"
    bench.add(genomes, "bottomk:size=1000").run()
    bench.mash_sketch(genomes, 1000).run()
    mash = Command(["mash", "screen", "-p", 2, bench.msh, reads])
    yield from bench.beside(
        "1 Gbp of reads", {"screen": bench.ours("screen", reads)}, "mash screen", mash
    )
    genomes = bench.workload("collection", 10_000, 100, 20_000)
    bench.add(genomes, "frac:scaled=20").run()
    signatures, files = bench.folder / "bench.zip", sorted(genomes.iterdir())
    Command([SKETCHDB, "export", bench.database, "-o", signatures]).run()
    for command, parts, flags in [
        ("search", files[-1:], ["--ignore-abundance"]),
        ("gather", files[-10:], ["--threshold-bp", "1000"]),
    ]:
        query, signature = bench.folder / "query.fa", bench.folder / "query.sig"
        query.write_bytes(b"".join(path.read_bytes() for path in parts))
        Command(
            [SOURMASH, "sketch", "dna", "-p", "k=21,scaled=20,abund", "-o", signature, query]
        ).run()
        theirs = Command([SOURMASH, command, signature, signatures, *flags])
        ours = {command: bench.ours(command, query)}
        yield from bench.beside("10,000 stored genomes", ours, f"sourmash {command}", theirs)
