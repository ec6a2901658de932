-- In:  _counts, _tallies (the counts in the sample), $evidence, $few.
-- Out: how many pairs have no hash to count, share any, share $few or more, and rest on fewer than
--      $evidence hashes; and one of the last.
FROM (SELECT count(*) FILTER (size_a + size_b = 0), count(*) FILTER (shared > 0) FROM _counts)
CROSS JOIN (
    SELECT
        count(*) FILTER (shared >= $few),
        count(*) FILTER ({{basis}} < $evidence),
        min([i, j]) FILTER ({{basis}} < $evidence)
    FROM _tallies
)
