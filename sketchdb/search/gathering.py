"""`gather`: a small set of genomes that explains a sample, by taking the best one each time."""

import shlex
from collections.abc import Iterator, Sequence

import pyarrow as pa

from sketchdb.compare.comparer import Comparer
from sketchdb.compare.selection import Selection, Side, side_by
from sketchdb.engine import Connection, one_row
from sketchdb.errors import SketchdbError
from sketchdb.observer import Observer
from sketchdb.search.streaming import Query, load_seen, seen_by_any, stream
from sketchdb.sequences.inputs import Input
from sketchdb.sketches.choosing import method_to_compare
from sketchdb.sketches.methods import Request
from sketchdb.statements import statement
from sketchdb.store.reader import Store
from sketchdb.store.resketching import add_command
from sketchdb.wording import count


def frac_side(store: Store, request: Request, observer: Observer) -> Side:
    """Only at a fixed rate do a sample's hashes and every genome's come from the same range."""
    stored = store.methods()
    fixed = [each for each in stored if each.scheme.scaled and each.scheme.has_windows]
    fixed.sort(key=lambda each: each.algorithm != "frac")
    if request.algorithm not in (None, "frac", "exact", "weighted"):
        raise SketchdbError(f"gather needs frac sketches, and {shlex.quote(str(request))} is none")
    if stored and not any(Request(None, _hashing_of(request)).fits(each) for each in fixed):
        sources = {name: each.genome.source for name, each in store.genomes().items()}
        command = add_command(
            store.label, sources, str(Request("frac", request.values).complete(stored[0]))
        )
        raise SketchdbError(
            f"gather needs frac sketches, which {store.label} lacks; run: {command}"
        )
    method = method_to_compare(request, fixed, store.label)
    return side_by(
        store, Request("frac", {"scaled": method.scheme.scaled}).complete(method), True, observer
    )


def _hashing_of(request: Request) -> dict[str, int | float | str]:
    return {name: value for name, value in request.values.items() if name != "scaled"}


def gather(
    inputs: Sequence[Input], genomes: Side, min_shared: int, comparer: Comparer
) -> Iterator[pa.Table]:
    if len(genomes.methods) > 1 or not genomes.methods[0].scheme.scaled:
        raise SketchdbError("gather needs frac sketches, which none of the chosen genomes has")
    for queries in stream(inputs, genomes, genomes.methods[0], comparer):
        with comparer.loaded(Selection([genomes.holding(seen_by_any(queries))])) as connection:
            for query in queries:
                yield _explain(connection, query, min_shared, comparer.observer)


def _explain(connection: Connection, query: Query, min_shared: int, observer: Observer) -> pa.Table:
    load_seen(connection, [query])
    connection.execute(statement("search/gather_start"))
    choice = "SELECT item FROM _scores WHERE remaining >= ? ORDER BY remaining DESC, item LIMIT 1"
    while best := connection.execute(choice, [min_shared]).fetchall():
        connection.execute("SET VARIABLE best = ?", best[0])
        connection.execute(statement("search/gather_step"))
    table = connection.sql(
        statement("search/gathered"), params={"query": query.name}
    ).to_arrow_table()
    left = table["unexplained"][-1].as_py() if len(table) else 1
    (weak,) = one_row(connection, "SELECT count(*) FROM _scores WHERE remaining > 0")
    observer.note(
        f"{query.name}: {count(len(table), 'genome')} found, {left:.1%} of its k-mers unexplained"
        + f"; {weak:,} more would add fewer than {min_shared} hashes (--min-shared)" * bool(weak)
    )
    return table
