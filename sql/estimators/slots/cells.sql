-- Compares sketches of one method slot by slot. Of two minima, only the smaller is inside both
-- windows, so here the threshold and union estimators are the same.
-- In:  _pairs(i, j), _sample as slots/sample.sql gives it, _block_sizes(item, part, size), _items.
-- Out: (i, j, part, shared, size_a, size_b, spare): `spare` is what the slots that both hold take
--      from the sum of the two sketches' depths, less one for each.
--
-- Two fingerprints also match by chance, and do not tell which minimum is the smaller.
WITH _met AS (
    SELECT
        x.item AS i, y.item AS j, x.part,
        count(*) AS met,
        count(*) FILTER (x.hash = y.hash) AS same,
        count(*) FILTER (x.hash > y.hash) AS above,
        sum(greatest(x.depth, y.depth)) AS deeper
    FROM (FROM _sample WHERE item IN (SELECT i FROM _pairs)) x
    JOIN (FROM _sample WHERE item IN (SELECT j FROM _pairs)) y ON x.slot = y.slot AND x.item < y.item
    GROUP BY ALL
)
SELECT
    i, j, part, matches AS shared,
    CASE WHEN chance > 0 THEN (held_a + held_b - met + matches) / 2 ELSE held_a - above END AS size_a,
    CASE WHEN chance > 0 THEN (held_a + held_b - met + matches) / 2
        ELSE held_b - (met - same - above)
    END AS size_b,
    deeper - met AS spare
FROM (
    SELECT *, (same - met * chance) / (1 - chance) AS matches
    FROM (
        SELECT
            p.i, p.j, x.part, x.size AS held_a, y.size AS held_b,
            coalesce(met, 0) AS met, coalesce(same, 0) AS same, coalesce(above, 0) AS above,
            coalesce(deeper, 0) AS deeper,
            CASE WHEN t.bits > 0 THEN pow(0.5, t.bits) ELSE 0 END AS chance
        FROM _pairs p
        JOIN _items t ON t.item = p.i
        JOIN _block_sizes x ON x.item = p.i
        JOIN _block_sizes y ON y.item = p.j AND y.part = x.part
        LEFT JOIN _met m ON m.i = p.i AND m.j = p.j AND m.part = x.part
    )
)
