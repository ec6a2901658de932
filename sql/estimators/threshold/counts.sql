-- The threshold estimator: count inside both sketches' windows.
-- In:  _pairs(i, j, shared), _items(item, size), _lanes, _tails.
-- Out: (i, j, shared, size_a, size_b).
--
-- A shared hash is inside both already. Each sketch loses the hashes that lie in the other's gaps.
WITH _fronts AS (
    SELECT item, lane, depth FROM _tails WHERE lost = 1
),
_cuts AS (
    SELECT i, j, f.item, f.lane, g.depth
    FROM (SELECT i, j, i AS loser, j AS other FROM _pairs UNION ALL SELECT i, j, j, i FROM _pairs)
    JOIN _lanes g ON g.item = other
    JOIN _fronts f ON f.item = loser AND f.lane = g.lane AND f.depth <= g.depth
),
_losses AS (
    SELECT i, j, sum(lost * (c.item = i)::INTEGER) AS lost_a, sum(lost * (c.item = j)::INTEGER) AS lost_b
    FROM _cuts c ASOF JOIN _tails t ON t.item = c.item AND t.lane = c.lane AND t.depth <= c.depth
    GROUP BY i, j
)
SELECT
    i, j, shared,
    x.size - coalesce(lost_a, 0)::BIGINT AS size_a,
    y.size - coalesce(lost_b, 0)::BIGINT AS size_b
FROM _pairs
LEFT JOIN _losses USING (i, j)
JOIN _items x ON x.item = i
JOIN _items y ON y.item = j
