-- In:  _counts, _items, $evidence.
-- Out: how many pairs share a hash, how many rest on fewer than $evidence hashes, and one of those.
SELECT
    count(*) FILTER (shared > 0),
    count(*) FILTER ({{basis}} < $evidence),
    min([i, j]) FILTER ({{basis}} < $evidence)
FROM _counts
