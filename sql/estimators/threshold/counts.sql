-- The threshold estimator: count inside both sketches' windows.
-- In:  _pairs(i, j, shared), _items(item, size), _lanes, _tails.
-- Out: (i, j, shared, size_a, size_b, cover), where `cover` is NULL.
--
-- A shared hash is inside both already. Each sketch loses the hashes that lie in the other's gaps.
SELECT i, j, shared, x.size - lost_a AS size_a, y.size - lost_b AS size_b, NULL::DOUBLE AS cover
FROM (
    SELECT
        i, j, shared,
        coalesce(sum(lost_a), 0)::BIGINT AS lost_a, coalesce(sum(lost_b), 0)::BIGINT AS lost_b
    FROM _pairs LEFT JOIN ({{estimators/threshold/losses}}) USING (i, j)
    GROUP BY i, j, shared
)
JOIN _items x ON x.item = i
JOIN _items y ON y.item = j
