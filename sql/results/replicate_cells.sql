-- In:  {{counts}} with a column `replicate`. Out: (replicate, i, j, value) for one distance.
-- A replicate that drew none of a pair's hashes has no evidence that the two are related.
SELECT replicate, i, j, greatest(0, coalesce({{formula}}, 1)) AS value FROM ({{results/inputs}})
