-- The threshold estimator, block by block.
-- In:  _pairs(i, j), _block_sizes, _lanes, _tails, and what shared_by_part.sql takes.
-- Out: (i, j, shared, size_a, size_b) for every pair of the tile, and the same three counts for
--      each block as the arrays shared_blocks, blocks_a and blocks_b.
WITH _losses AS (
    SELECT
        i, j, part,
        sum(lost * (item = i)::INTEGER) AS lost_a, sum(lost * (item = j)::INTEGER) AS lost_b
    FROM ({{estimators/threshold/losses}})
    GROUP BY i, j, part
),
_cells AS (
    SELECT p.i, p.j, list({
        shared: coalesce(s.shared, 0),
        size_a: x.size - coalesce(lost_a, 0)::BIGINT,
        size_b: y.size - coalesce(lost_b, 0)::BIGINT
    } ORDER BY x.part) AS cells
    FROM _pairs p
    JOIN _block_sizes x ON x.item = p.i
    JOIN _block_sizes y ON y.item = p.j AND y.part = x.part
    LEFT JOIN ({{estimators/shared_by_part}}) s ON s.i = p.i AND s.j = p.j AND s.part = x.part
    LEFT JOIN _losses l ON l.i = p.i AND l.j = p.j AND l.part = x.part
    GROUP BY p.i, p.j
)
SELECT
    i, j,
    list_sum(shared_blocks)::BIGINT AS shared,
    list_sum(blocks_a)::BIGINT AS size_a,
    list_sum(blocks_b)::BIGINT AS size_b,
    shared_blocks, blocks_a, blocks_b
FROM (
    SELECT
        i, j,
        list_transform(cells, lambda cell: cell.shared::DOUBLE) AS shared_blocks,
        list_transform(cells, lambda cell: cell.size_a::DOUBLE) AS blocks_a,
        list_transform(cells, lambda cell: cell.size_b::DOUBLE) AS blocks_b
    FROM _cells
)
