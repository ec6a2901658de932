-- In:  _cells, as slots/cells.sql gives them; _items.
-- Out: (i, j, shared, size_a, size_b, cover): `cover` is the share in the union's windows.
--
-- For fingerprints the sum of the sizes is known, and is divided as the cardinalities are.
SELECT
    i, j, matches AS shared,
    CASE WHEN form = 'fingerprints'
        THEN greatest(matches, least(either, (either + matches) * coalesce(part_a, 0)))
        ELSE size_a
    END AS size_a,
    CASE WHEN form = 'fingerprints'
        THEN greatest(matches, least(either, (either + matches) * coalesce(1 - part_a, 0)))
        ELSE size_b
    END AS size_b,
    cover
FROM (
    SELECT
        i, j, x.form, size_a, size_b,
        greatest(0, shared) AS matches,
        size_a + size_b - shared AS either,
        _ratio(x.cardinality, x.cardinality + y.cardinality) AS part_a,
        x.share + y.share - 1 - spare / x.slots AS cover
    FROM (
        SELECT
            i, j, sum(shared) AS shared, sum(size_a) AS size_a, sum(size_b) AS size_b,
            sum(spare) AS spare
        FROM _cells
        GROUP BY i, j
    )
    JOIN _items x ON x.item = i
    JOIN _items y ON y.item = j
)
