-- The containment estimator: the smaller set's size, times the share of its sample in the other.
-- In:  _tallies(i, j, shared, size_a, size_b), _items.
-- Out: the same columns for the whole sets; all 0 if the smaller has no hash in the sample.
SELECT
    i, j, coalesce(least(whole_a, whole_b) * contained, 0) AS shared,
    CASE WHEN contained IS NULL THEN 0 ELSE whole_a END AS size_a,
    CASE WHEN contained IS NULL THEN 0 ELSE whole_b END AS size_b
FROM (
    SELECT *, _containment(shared, CASE sign(whole_a - whole_b)
        WHEN -1 THEN size_a WHEN 1 THEN size_b ELSE greatest(size_a, size_b)
    END, scaled) AS contained
    FROM (
        SELECT
            c.*, _common_rate(x.scaled, y.scaled) AS scaled,
            coalesce(_given_cardinality(x.name, x.given), x.cardinality) AS whole_a,
            coalesce(_given_cardinality(y.name, y.given), y.cardinality) AS whole_b
        FROM _tallies c JOIN (FROM _items WHERE estimated_by = 'containment') x ON x.item = c.i
        JOIN _items y ON y.item = c.j
    )
)
