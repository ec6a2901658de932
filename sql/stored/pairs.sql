-- The public questions about pairs.

CREATE MACRO compare(a, b, method := NULL, estimator := 'threshold') AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('compare', method, a, b, estimator);

CREATE MACRO neighbors(genome, n := 10, method := NULL, estimator := 'threshold') AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('neighbors', method, genome, NULL, estimator)
ORDER BY jaccard DESC NULLS LAST, b
LIMIT n;

CREATE MACRO pairwise(method := NULL, estimator := 'threshold') AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('pairwise', method, NULL, NULL, estimator) ORDER BY a, b;

CREATE VIEW pairs AS FROM _estimates('pairs', NULL, NULL, NULL, 'threshold');

CREATE MACRO _weighted(_spec, _a, _b) AS TABLE
WITH _all_items AS MATERIALIZED (FROM _chosen_items('compare', _spec, _a, _b, 'threshold')),
_weights AS MATERIALIZED (
    SELECT
        item, hash, hash <= ceiling AS inside,
        CASE
            WHEN total IS NULL THEN error(name || ' has no counts in its sketch by this method')
            ELSE greatest(abundance, scaled * weighted::INTEGER)
        END AS weight
    FROM _all_items JOIN _hashes USING (sketch_id)
),
_item_gaps AS (SELECT item, low, high, from_low FROM _all_items JOIN _every_gap USING (sketch_id)),
_lanes AS MATERIALIZED ({{estimators/threshold/lanes}}),
_all_pairs AS (
    SELECT x.item AS i, y.item AS j, x.name AS a, y.name AS b
    FROM _all_items x JOIN _all_items y ON x.item < y.item
)
SELECT w.a, w.b, _jaccard(weight_shared, weight_a, weight_b) AS weighted_jaccard
FROM ({{estimators/weights}}) w;

CREATE MACRO weighted_jaccard(a, b, method := NULL) AS TABLE FROM _weighted(method, a, b);

CREATE MACRO _in_filters(_spec, _a) AS TABLE
WITH _items AS MATERIALIZED (FROM _chosen_items('filters', _spec, _a, NULL, 'threshold')),
_item_hashes AS (
    SELECT item, CASE WHEN form = 'hashes' THEN hash ELSE error(spec || ' keeps no hashes') END AS hash
    FROM _items JOIN _hashes USING (sketch_id) WHERE is_row AND hash <= ceiling
),
_weights AS (
    SELECT item, hash, abundance AS weight FROM _items JOIN _hashes USING (sketch_id) WHERE is_column
),
_pairs AS (SELECT x.item AS i, y.item AS j FROM _items x JOIN _items y ON x.is_row AND y.is_column)
SELECT x.name AS a, y.name AS b, y.spec AS filter, c.* EXCLUDE (i, j)
FROM ({{estimators/bloom}}) c JOIN _items x ON x.item = i JOIN _items y ON y.item = j
ORDER BY j;

CREATE MACRO bloom_containment(genome, method := NULL) AS TABLE FROM _in_filters(method, genome);
