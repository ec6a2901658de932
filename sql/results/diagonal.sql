-- In:  _items. Out: the counts of each item that is both a row and a column, against itself.
SELECT item AS i, item AS j, size AS shared, size AS size_a, size AS size_b
FROM _items
WHERE is_row AND is_column
