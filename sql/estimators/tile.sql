-- One tile: some rows, and the columns numbered after the first of them.
-- In:  _items, and the variables first_row and last_row. Out: _rows(item), _columns(item).
CREATE OR REPLACE TABLE _rows AS
SELECT item FROM _items WHERE item BETWEEN getvariable('first_row') AND getvariable('last_row');

CREATE OR REPLACE TABLE _columns AS
SELECT item FROM _items WHERE is_column AND item > getvariable('first_row');
