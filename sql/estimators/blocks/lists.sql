-- In:  _cells(i, j, part, shared, size_a, size_b).
-- Out: for each pair their sums, and the arrays shared_blocks, blocks_a and blocks_b.
SELECT
    i, j, shared, size_a, size_b,
    list_transform(cells, lambda cell: cell.shared::DOUBLE) AS shared_blocks,
    list_transform(cells, lambda cell: cell.size_a::DOUBLE) AS blocks_a,
    list_transform(cells, lambda cell: cell.size_b::DOUBLE) AS blocks_b
FROM (
    SELECT
        i, j, sum(c.shared)::DOUBLE AS shared, sum(c.size_a)::DOUBLE AS size_a,
        sum(c.size_b)::DOUBLE AS size_b,
        list({shared: c.shared, size_a: c.size_a, size_b: c.size_b} ORDER BY part) AS cells
    FROM _cells c
    GROUP BY i, j
)
