-- The hashes that lie in some item's gap.
-- In:  _sample(item, hash), _lanes.
-- Out: (item, lane, depth, lost): a gap of this depth in this lane covers `lost` of the item's hashes.
SELECT item, lane, depth, row_number() OVER (PARTITION BY item, lane ORDER BY depth) AS lost
FROM (
    SELECT item, lane, CASE WHEN from_low THEN hash - low ELSE high - hash END AS depth
    FROM _sample
    JOIN (
        SELECT lane, from_low, min(low) AS low, max(high) AS high FROM _lanes GROUP BY lane, from_low
    ) ON hash BETWEEN low AND high
)
