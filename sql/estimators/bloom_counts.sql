-- In:  _tallies, as bloom_tallies.sql gives them; _items. Out: the same for the whole sets.
SELECT
    i, j, coalesce(whole_a * contained, 0) AS shared,
    CASE WHEN contained IS NULL THEN 0 ELSE whole_a END AS size_a,
    CASE WHEN contained IS NULL THEN 0 ELSE greatest(whole_b, whole_a * contained) END AS size_b
FROM (
    SELECT
        i, j, _ratio(shared, size_a) AS contained,
        coalesce(_given_cardinality(x.name, x.given), x.cardinality) AS whole_a,
        coalesce(_given_cardinality(y.name, y.given), y.cardinality) AS whole_b
    FROM _tallies c JOIN _items x ON x.item = c.i JOIN _items y ON y.item = c.j
)
