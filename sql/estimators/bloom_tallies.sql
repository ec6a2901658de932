-- Out: bloom.sql as (i, j, shared, size_a, size_b), with only the row's hashes as the sample.
SELECT
    i, j, coalesce(containment * tested, 0) AS shared,
    CASE WHEN containment IS NULL THEN 0 ELSE tested END AS size_a, size_a AS size_b
FROM ({{estimators/bloom}})
