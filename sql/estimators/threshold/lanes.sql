-- Gaps that start at the same bound and run the same way share a lane, and differ only in depth.
-- In:  _item_gaps(item, low, high, from_low).
-- Out: (item, lane, low, high, from_low, depth).
SELECT
    item,
    dense_rank() OVER (ORDER BY from_low, CASE WHEN from_low THEN low ELSE high END)::INTEGER AS lane,
    low, high, from_low, high - low AS depth
FROM _item_gaps
