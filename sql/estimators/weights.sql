-- The threshold estimator on the sums of the hashes' weights.
-- In:  the table {{pairs}}(i, j), _weights(item, hash, weight, inside), _lanes.
-- Out: that table with weight_shared (the sum of the smaller weights), weight_a and weight_b.
WITH _wanted AS MATERIALIZED (FROM {{pairs}})
SELECT p.*, w.shared AS weight_shared, w.size_a AS weight_a, w.size_b AS weight_b
FROM _wanted p
JOIN (
    WITH _items AS MATERIALIZED (
        SELECT item, coalesce(sum(weight), 0) AS size
        FROM (SELECT i AS item FROM _wanted UNION SELECT j FROM _wanted)
        LEFT JOIN _weights USING (item)
        GROUP BY item
    ),
    _sample AS (SELECT item, 0 AS part, hash, weight FROM _weights SEMI JOIN _items USING (item) WHERE inside),
    _tails AS MATERIALIZED ({{estimators/threshold/tails}}),
    _pairs AS MATERIALIZED (
        SELECT i, j, coalesce(shared, 0) AS shared
        FROM (SELECT DISTINCT i, j FROM _wanted)
        LEFT JOIN (
            SELECT x.item AS i, y.item AS j, sum(least(x.weight, y.weight)) AS shared
            FROM (FROM _weights WHERE item IN (SELECT i FROM _wanted)) x
            JOIN (FROM _weights WHERE item IN (SELECT j FROM _wanted)) y USING (hash)
            GROUP BY x.item, y.item
        ) USING (i, j)
    )
    FROM ({{estimators/threshold/counts}})
) w USING (i, j)
