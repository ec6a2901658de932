-- In:  _counts. Out: its pairs, and each the other way round where that is a row and a column too.
SELECT i, j, shared, size_a, size_b FROM _counts
UNION ALL
SELECT j, i, shared, size_b, size_a
FROM _counts SEMI JOIN (FROM _items WHERE is_row) r ON r.item = j
