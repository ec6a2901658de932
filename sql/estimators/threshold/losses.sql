-- The hashes that each sketch of a pair loses, since they lie in the other's gaps.
-- In:  _pairs(i, j), _lanes, _tails.
-- Out: (i, j, part, lost_a, lost_b), one row for each lane and part in which either loses any.
SELECT i, j, part, lost AS lost_a, 0 AS lost_b
FROM _pairs
JOIN _lanes g ON g.item = j
JOIN _tails t ON t.item = i AND t.lane = g.lane AND t.cell = g.cell
WHERE step >= first_step AND step < stop_step
UNION ALL
SELECT i, j, part, 0, lost
FROM _pairs
JOIN _lanes g ON g.item = i
JOIN _tails t ON t.item = j AND t.lane = g.lane AND t.cell = g.cell
WHERE step >= first_step AND step < stop_step
