-- In:  _tallies, as bloom_tallies.sql gives them; _items. Out: the same for the whole sets.
SELECT i, j, shared, size_a, CASE WHEN size_a > 0 THEN greatest(whole_b, shared) ELSE 0 END AS size_b
FROM (
    SELECT
        i, j, coalesce(_given_cardinality(x.name, x.given), x.cardinality) * sign(c.size_a) AS whole_a,
        coalesce(whole_a * _ratio(c.shared, c.size_a), 0) AS shared, whole_a AS size_a,
        coalesce(_given_cardinality(y.name, y.given), y.cardinality) AS whole_b
    FROM _tallies c JOIN _items x ON x.item = c.i JOIN _items y ON y.item = c.j
)
