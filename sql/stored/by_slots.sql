-- In:  _all_items, _all_hashes, _all_pairs. Out: the _tallies of methods with slots.
WITH _items AS (FROM _all_items WHERE path = 'slots'),
_item_hashes AS (SELECT item, hash FROM _all_hashes WHERE path = 'slots'),
_pairs AS (SELECT i, j FROM _all_pairs WHERE path = 'slots'),
_sample AS MATERIALIZED ({{estimators/slots/sample}}),
_block_sizes AS (SELECT item, 0 AS part, size FROM _items),
_cells AS ({{estimators/slots/cells}})
{{estimators/slots/counts}}
