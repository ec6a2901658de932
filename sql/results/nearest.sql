-- In:  _nearest (the closest so far), _counts, $nearest. Out: each row's closest related columns.
FROM (FROM _nearest UNION ALL ({{results/mirrored}}))
WHERE shared > 0
QUALIFY row_number() OVER (PARTITION BY i ORDER BY _jaccard(shared, size_a, size_b) DESC, j) <= $nearest
