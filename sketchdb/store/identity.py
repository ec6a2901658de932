"""Whether two genomes of one name are the same. None means that nothing tells."""

from collections.abc import Mapping

import numpy as np

from sketchdb.arrays import Hashes
from sketchdb.sketches.buckets import Gaps
from sketchdb.sketches.methods import Method
from sketchdb.sketches.sketch import Sketch
from sketchdb.store.records import Genome


def same_content(one: Genome, other: Genome) -> bool | None:
    if not (one.identified and other.identified):
        return None
    return (one.digest, one.min_count) == (other.digest, other.min_count)


def same_sketches(one: Mapping[Method, Sketch], other: Mapping[Method, Sketch]) -> bool | None:
    """Two sketches of one set agree wherever the windows of both reach."""
    verdicts = []
    for mine, a in one.items():
        for theirs, b in other.items():
            if mine == theirs:
                verdicts.append(np.array_equal(a.hashes, b.hashes))
            elif (
                mine.hashing == theirs.hashing
                and mine.scheme.has_windows
                and theirs.scheme.has_windows
            ):
                x = _outside(mine.scheme.inside(a).hashes, theirs.scheme.gaps(b))
                y = _outside(theirs.scheme.inside(b).hashes, mine.scheme.gaps(a))
                if len(x) or len(y):
                    verdicts.append(np.array_equal(x, y))
    return all(verdicts) if verdicts else None


def _outside(hashes: Hashes, gaps: Gaps) -> Hashes:
    """As many gaps have ended before such a hash as have begun."""
    begun, ended = gaps.low.searchsorted(hashes, "right"), gaps.high.searchsorted(hashes)
    return np.asarray(hashes[begun == ended])
