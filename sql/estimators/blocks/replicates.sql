-- Each pair's counts as other samples of the same size might have given them.
-- In:  _blocks (all tiles of lists.sql), _items(item, sampled), _draws(replicate, part, times): how
--      often a replicate drew each block, in 64 draws with replacement.
-- Out: (replicate, i, j, shared, size_a, size_b).
--
-- A block's weight is 1 + spread * (times - 1). A sample that holds a share f of the k-mers varies
-- only through those that it lacks, so spread = sqrt(1 - f), and a complete sketch is certain.
SELECT
    replicate, i, j,
    greatest(0, shared + spread * list_inner_product(shared_blocks, shifts)) AS shared,
    greatest(0, size_a + spread * list_inner_product(blocks_a, shifts)) AS size_a,
    greatest(0, size_b + spread * list_inner_product(blocks_b, shifts)) AS size_b
FROM (
    SELECT c.*, sqrt(1 - least(x.sampled, y.sampled)) AS spread
    FROM _blocks c JOIN _items x ON x.item = i JOIN _items y ON y.item = j
)
CROSS JOIN (
    SELECT replicate, list(times::DOUBLE - 1 ORDER BY part) AS shifts FROM _draws GROUP BY replicate
)
