-- The threshold estimator, block by block.
-- In:  _pairs(i, j), _block_sizes, _lanes, _tails, and what shared_by_part.sql takes.
-- Out: (i, j, part, shared, size_a, size_b) for every pair of the tile and every block.
WITH _losses AS (
    SELECT i, j, part, sum(lost_a) AS lost_a, sum(lost_b) AS lost_b
    FROM ({{estimators/threshold/losses}})
    GROUP BY i, j, part
)
SELECT
    p.i, p.j, x.part,
    coalesce(s.shared, 0) AS shared,
    x.size - coalesce(lost_a, 0)::BIGINT AS size_a,
    y.size - coalesce(lost_b, 0)::BIGINT AS size_b
FROM _pairs p
JOIN _block_sizes x ON x.item = p.i
JOIN _block_sizes y ON y.item = p.j AND y.part = x.part
LEFT JOIN ({{estimators/shared_by_part}}) s ON s.i = p.i AND s.j = p.j AND s.part = x.part
LEFT JOIN _losses l ON l.i = p.i AND l.j = p.j AND l.part = x.part
