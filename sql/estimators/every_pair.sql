-- In:  _rows(item), _columns(item). Out: (i, j) for every pair of the tile.
SELECT x.item AS i, y.item AS j FROM _rows x JOIN _columns y ON x.item < y.item
