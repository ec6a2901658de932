-- The hashes that lie in some item's gap.
-- In:  _sample(item, part, hash), _lanes.
-- Out: (item, lane, part, depth, lost): a gap of this depth in this lane covers `lost` of the item's
--      hashes in this part.
SELECT
    item, lane, part, depth, row_number() OVER (PARTITION BY item, lane, part ORDER BY depth) AS lost
FROM (
    SELECT item, lane, part, CASE WHEN from_low THEN hash - low ELSE high - hash END AS depth
    FROM _sample
    JOIN (
        SELECT lane, from_low, min(low) AS low, max(high) AS high FROM _lanes GROUP BY lane, from_low
    ) ON hash BETWEEN low AND high
)
