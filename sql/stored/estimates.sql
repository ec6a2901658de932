-- The estimators as one query: the steps that `dist` runs tile by tile, as a single tile.

-- In:  _question: 'compare' (_a with _b), 'neighbors' (_a with the others), 'filters' (_a with the
--      Bloom filters), 'pairwise' (all, by the method _spec) or 'pairs' (all, by every method).
-- Out: the table _items of a comparison. Rows come first, and then all go by name.
CREATE MACRO _chosen_items(_question, _spec, _a, _b, _estimator) AS TABLE
-- A macro's arguments are pasted into it. Here no column of ours can be mistaken for the caller's.
WITH _asked AS (
    SELECT
        _spec::VARCHAR AS asked_spec, _a::VARCHAR AS asked_a, _b::VARCHAR AS asked_b,
        _estimator::VARCHAR AS asked_estimator
),
_asked_method AS MATERIALIZED ({{lookups/method}}),
_asked_names AS (
    SELECT asked_a AS asked_name, true AS is_row FROM _asked
    WHERE _question IN ('compare', 'neighbors', 'filters')
    UNION ALL
    SELECT asked_b, false FROM _asked WHERE _question = 'compare'
),
_named AS MATERIALIZED ({{lookups/sketches}}),
_chosen AS (
    SELECT sketch_id, is_row, NOT is_row AS is_column FROM _named
    UNION ALL
    SELECT sketch_id, _question IN ('pairwise', 'pairs'), true
    FROM _sketches JOIN _methods m USING (method_id)
    JOIN (FROM _methods SEMI JOIN _asked_method USING (method_id)) wanted ON CASE _question
        WHEN 'compare' THEN false
        WHEN 'pairs' THEN m.form <> 'filter'
        WHEN 'filters' THEN m.form = 'filter'
            AND (m.k, m.seed, m.canonical, m.alphabet)
                = (wanted.k, wanted.seed, wanted.canonical, wanted.alphabet)
        ELSE m.method_id = wanted.method_id
    END
    WHERE sketch_id NOT IN (SELECT sketch_id FROM _named)
),
_loaded AS (
    SELECT
        row_number() OVER (ORDER BY NOT is_row, name, method_id)::INTEGER AS item,
        is_row, is_column, d.* EXCLUDE (size, cardinality), inside AS size, value AS given,
        CASE
            WHEN coalesce(asked_estimator, '')
                NOT IN ('threshold', 'union', 'inclusion-exclusion', 'containment')
                THEN error('choose the estimator from threshold, union, inclusion-exclusion, containment')
            WHEN form = 'fingerprints' AND asked_estimator = 'inclusion-exclusion'
                THEN error('few-bit sketches have no union, which inclusion-exclusion needs')
            WHEN form = 'registers' THEN 'inclusion-exclusion'
            ELSE asked_estimator
        END AS estimated_by
    FROM _chosen
    CROSS JOIN _asked
    JOIN _described d USING (sketch_id)
    LEFT JOIN (FROM _metadata WHERE key = 'cardinality') USING (genome_id)
)
{{estimators/items}};

-- Out: one row for each pair of one method. `a` is _a if that is given, else the first by name.
CREATE MACRO _estimates(_question, _spec, _a, _b, _estimator) AS TABLE
WITH _all_items AS MATERIALIZED (
    SELECT *, CASE
        WHEN slots > 0 THEN 'slots'
        WHEN estimated_by IN ('union', 'inclusion-exclusion')
            AND method_id IN (SELECT method_id FROM _method_buckets) THEN 'union'
        ELSE 'windows'
    END AS path
    FROM _chosen_items(_question, _spec, _a, _b, _estimator)
),
_all_hashes AS NOT MATERIALIZED (
    SELECT item, path, hash FROM _all_items JOIN _hashes USING (sketch_id) WHERE hash <= ceiling
),
_all_pairs AS MATERIALIZED (
    SELECT x.item AS i, y.item AS j, x.path
    FROM _all_items x
    JOIN _all_items y ON x.method_id = y.method_id AND x.item < y.item AND x.is_row AND y.is_column
),
_tallies AS MATERIALIZED (
    FROM ({{stored/by_windows}})
    UNION ALL
    FROM ({{stored/by_slots}})
    UNION ALL
    FROM ({{stored/by_union}}) WHERE _estimator IN ('union', 'inclusion-exclusion')
),
_items AS (FROM _all_items),
_counts AS (
    SELECT i, j, shared, size_a, size_b
    FROM _tallies WHERE i IN (SELECT item FROM _items WHERE estimated_by IN ('threshold', 'union'))
    UNION ALL
    FROM ({{estimators/containment}}) WHERE _estimator = 'containment'
    UNION ALL
    FROM ({{estimators/inclusion_exclusion}})
)
SELECT
    name_a AS a, name_b AS b,
    p.shared::BIGINT AS shared, p.size_a::BIGINT AS size_a, p.size_b::BIGINT AS size_b,
    _jaccard(p.shared, p.size_a, p.size_b) AS jaccard,
    _containment(p.shared, p.size_a, p.scaled) AS containment,
    _ani(p.shared, p.size_a, p.size_b, p.k) AS ani,
    _mash(p.shared, p.size_a, p.size_b, p.k) AS mash,
    spec AS method
FROM ({{results/inputs}}) p JOIN _items ON item = i;
