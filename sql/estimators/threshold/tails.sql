-- The hashes that lie in some item's gap.
-- In:  _sample(item, part, hash, weight), _lanes.
-- Out: (item, lane, part, depth, is_first, lost): a gap of this depth in this lane covers the
--      weight `lost` of the item's hashes in this part.
SELECT
    item, lane, part, depth, lost = weight AS is_first, lost
FROM (
    SELECT
        item, lane, part, weight, CASE WHEN from_low THEN hash - low ELSE high - hash END AS depth,
        sum(weight) OVER (PARTITION BY item, lane, part ORDER BY depth ROWS UNBOUNDED PRECEDING)::BIGINT
            AS lost
    FROM _sample
    JOIN (
        SELECT lane, from_low, min(low) AS low, max(high) AS high FROM _lanes GROUP BY lane, from_low
    ) ON hash BETWEEN low AND high
)
