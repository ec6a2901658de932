-- In:  _all_items, _all_hashes, _all_pairs. Out: the _tallies of the union estimator.
WITH _items AS (FROM _all_items WHERE path = 'union'),
_item_hashes AS (SELECT item, hash FROM _all_hashes WHERE path = 'union'),
_pairs AS (SELECT i, j FROM _all_pairs WHERE path = 'union'),
_buckets AS (FROM _method_buckets SEMI JOIN _items USING (method_id)),
_sample AS MATERIALIZED ({{estimators/union/sample}}),
_words AS MATERIALIZED ({{estimators/words}}),
_pieces AS MATERIALIZED ({{estimators/union/pieces}}),
_row_words AS NOT MATERIALIZED (FROM _words SEMI JOIN (FROM _items WHERE is_row) USING (item)),
_column_words AS NOT MATERIALIZED (FROM _words)
FROM ({{estimators/union/counts}})
