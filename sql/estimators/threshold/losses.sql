-- The hashes that each sketch of a pair loses, since they lie in the other's gaps.
-- In:  _pairs(i, j), _lanes, _tails.
-- Out: (i, j, item, part, lost), one row for each lane and part in which `item` (i or j) loses any.
SELECT i, j, c.item, c.part, lost
FROM (
    SELECT i, j, f.item, f.lane, f.part, g.depth
    FROM (SELECT i, j, i AS loser, j AS other FROM _pairs UNION ALL SELECT i, j, j, i FROM _pairs)
    JOIN _lanes g ON g.item = other
    JOIN (FROM _tails WHERE is_first) f ON f.item = loser AND f.lane = g.lane AND f.depth <= g.depth
) c
ASOF JOIN _tails t ON t.item = c.item AND t.lane = c.lane AND t.part = c.part AND t.depth <= c.depth
