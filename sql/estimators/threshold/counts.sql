-- The threshold estimator: count inside both sketches' windows.
-- In:  _pairs(i, j, shared), _items(item, size), _lanes, _tails.
-- Out: (i, j, shared, size_a, size_b, cover), where `cover` is NULL.
--
-- A shared hash is inside both already. Each sketch loses the hashes that lie in the other's gaps.
WITH _losses AS (
    SELECT
        i, j, sum(lost * (item = i)::INTEGER) AS lost_a, sum(lost * (item = j)::INTEGER) AS lost_b
    FROM ({{estimators/threshold/losses}})
    GROUP BY i, j
)
SELECT
    i, j, shared,
    x.size - coalesce(lost_a, 0)::BIGINT AS size_a,
    y.size - coalesce(lost_b, 0)::BIGINT AS size_b,
    NULL::DOUBLE AS cover
FROM _pairs
LEFT JOIN _losses USING (i, j)
JOIN _items x ON x.item = i
JOIN _items y ON y.item = j
