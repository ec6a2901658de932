-- In:  _all_items, _all_hashes, _all_pairs. Out: the _tallies of the threshold estimator.
WITH _items AS (FROM _all_items WHERE path = 'windows'),
_sample AS NOT MATERIALIZED (
    SELECT item, 0 AS part, hash, 1 AS weight FROM _all_hashes WHERE path = 'windows'
),
_item_gaps AS MATERIALIZED (SELECT item, low, high, from_low FROM _items JOIN _gaps USING (sketch_id)),
_words AS MATERIALIZED ({{estimators/words}}),
_lanes AS MATERIALIZED ({{estimators/threshold/lanes}}),
_tails AS MATERIALIZED ({{estimators/threshold/tails}}),
_row_words AS NOT MATERIALIZED (FROM _words SEMI JOIN (FROM _items WHERE is_row) USING (item)),
_column_words AS NOT MATERIALIZED (FROM _words),
_pairs AS MATERIALIZED (
    SELECT i, j, coalesce(shared, 0) AS shared
    FROM (FROM _all_pairs WHERE path = 'windows') LEFT JOIN ({{estimators/threshold/shared}}) USING (i, j)
)
FROM ({{estimators/threshold/counts}})
