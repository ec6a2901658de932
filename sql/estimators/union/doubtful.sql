-- In:  _items(item, size), $evidence. Out: the items too small to fill a union's sample that far.
SELECT item FROM _items WHERE size < $evidence
