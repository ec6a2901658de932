-- The threshold estimator as one query: the steps that `dist` runs tile by tile, as a single tile.
-- In:  _question: 'compare' (_a with _b), 'neighbors' (_a with the others), 'pairwise' (all, by the
--      method _spec) or 'pairs' (all, by every method).
-- Out: one row for each pair of one method. `a` is _a if that is given, else the first by name.
CREATE MACRO _estimates(_question, _spec, _a, _b) AS TABLE
-- A macro's arguments are pasted into it. Here no column of ours can be mistaken for the caller's.
WITH _asked AS (
    SELECT _spec::VARCHAR AS asked_spec, _a::VARCHAR AS asked_a, _b::VARCHAR AS asked_b
),
_asked_method AS MATERIALIZED ({{lookups/method}}),
_named AS MATERIALIZED ({{lookups/sketches}}),
_chosen AS (
    SELECT sketch_id, is_row, NOT is_row AS is_column FROM _named
    UNION ALL
    SELECT sketch_id, _question <> 'neighbors', true
    FROM _sketches
    WHERE _question <> 'compare'
        AND (_question = 'pairs' OR method_id = (SELECT method_id FROM _asked_method))
        AND sketch_id NOT IN (SELECT sketch_id FROM _named)
),
_items AS MATERIALIZED (
    SELECT
        row_number() OVER (ORDER BY NOT is_row, name)::INTEGER AS item,
        sketch_id, method_id, is_row, is_column, name, size, spec, k, scaled
    FROM _chosen
    JOIN _sketches USING (sketch_id)
    JOIN _genomes USING (genome_id)
    JOIN _methods USING (method_id)
),
_sample AS NOT MATERIALIZED (
    SELECT item, 0 AS part, hash FROM _items JOIN _hashes USING (sketch_id)
),
_item_gaps AS MATERIALIZED (
    SELECT item, low, high, from_low FROM _items JOIN _gaps USING (sketch_id)
),
_words AS MATERIALIZED ({{estimators/words}}),
_lanes AS MATERIALIZED ({{estimators/threshold/lanes}}),
_tails AS MATERIALIZED ({{estimators/threshold/tails}}),
_row_words AS NOT MATERIALIZED (FROM _words SEMI JOIN (FROM _items WHERE is_row) USING (item)),
_column_words AS NOT MATERIALIZED (FROM _words),
_shared AS ({{estimators/threshold/shared}}),
_pairs AS MATERIALIZED (
    SELECT x.item AS i, y.item AS j, coalesce(s.shared, 0) AS shared
    FROM _items x
    JOIN _items y ON x.method_id = y.method_id AND x.item < y.item AND x.is_row AND y.is_column
    LEFT JOIN _shared s ON s.i = x.item AND s.j = y.item
),
_counts AS ({{estimators/threshold/counts}})
SELECT
    x.name AS a, y.name AS b, shared, size_a, size_b,
    _jaccard(shared, size_a, size_b) AS jaccard,
    _containment(shared, size_a, x.scaled) AS containment,
    _ani(shared, size_a, size_b, x.k) AS ani,
    _mash(shared, size_a, size_b, x.k) AS mash,
    x.spec AS method
FROM _counts c JOIN _items x ON x.item = c.i JOIN _items y ON y.item = c.j;
