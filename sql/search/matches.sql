-- In:  {{counts}} of queries (i) against genomes (j), _seen, _item_hashes, _items, and the limits.
-- Out: the rows of `search`: each genome of which a query holds any hash, the closest first.
WITH _found AS (
    SELECT query AS i, item AS j, count(*) AS found
    FROM _item_hashes JOIN _seen USING (hash)
    GROUP BY ALL
),
_matches AS (
    SELECT
        p.*, _containment(p.shared, p.size_a, p.scaled) AS query_containment,
        _containment(found, g.size, g.scaled) AS genome_containment
    FROM ({{results/inputs}}) p JOIN _found USING (i, j) JOIN _items g ON g.item = j
),
_ranked AS (
    SELECT *, row_number() OVER (PARTITION BY i ORDER BY {{order}}, genome_containment DESC, j) AS place
    FROM _matches
    WHERE ($max_distance::DOUBLE IS NULL OR {{distance}} <= $max_distance)
        AND ($min_similarity::DOUBLE IS NULL OR {{similarity}} >= $min_similarity)
        AND genome_containment >= coalesce($min_containment::DOUBLE, 0)
)
SELECT * EXCLUDE (i, place) REPLACE (shared::BIGINT AS shared)
FROM (
    SELECT
        i, place, name_a AS query, name_b AS genome, shared, {{formulas}},
        query_containment, genome_containment
    FROM _ranked
    WHERE place <= coalesce($nearest::BIGINT, place)
)
ORDER BY i, place
