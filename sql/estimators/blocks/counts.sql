-- In:  _cells(i, j, part, shared, size_a, size_b). Out: their sums for each pair.
SELECT
    i, j, sum(shared)::BIGINT AS shared, sum(size_a)::BIGINT AS size_a, sum(size_b)::BIGINT AS size_b
FROM _cells
GROUP BY i, j
