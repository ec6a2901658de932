-- In:  _counts, $evidence, $few.
-- Out: how many pairs have no hash to count, share any, share $few or more, and rest
--      on fewer than $evidence hashes; and one of the last.
SELECT
    count(*) FILTER (size_a + size_b = 0),
    count(*) FILTER (shared > 0),
    count(*) FILTER (shared >= $few),
    count(*) FILTER ({{basis}} < $evidence),
    min([i, j]) FILTER ({{basis}} < $evidence)
FROM _counts
