-- Out: a measure's value for a pair that shares nothing. Given any hashes, it depends on no more.
SELECT {{formula}}
FROM (
    SELECT
        0 AS shared, 1 AS size_a, 1 AS size_b, 0 AS weight_shared, 1 AS weight_a, 1 AS weight_b,
        1 AS k, 0 AS scaled
)
