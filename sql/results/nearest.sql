-- In:  {{counts}}: the closest so far and a new tile; $nearest.
-- Out: each row's related columns that are closest by {{order}}.
SELECT i, j, shared, size_a, size_b
FROM ({{results/inputs}})
WHERE shared > 0
QUALIFY row_number() OVER (PARTITION BY i ORDER BY {{order}}, j) <= $nearest
