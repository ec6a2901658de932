-- Narrows the tables to one tile: some rows, and the columns numbered after the first of them.
-- In:  _items, _words, and the variables first_row and last_row.
-- Out: _rows, _columns, _row_words, _column_words.
--
-- The words are copied so that DuckDB knows the narrow range of their items, and can sum the join
-- in a plain array.
CREATE OR REPLACE TABLE _rows AS
SELECT item FROM _items WHERE item BETWEEN getvariable('first_row') AND getvariable('last_row');

CREATE OR REPLACE TABLE _columns AS
SELECT item FROM _items WHERE is_column AND item > getvariable('first_row');

CREATE OR REPLACE TABLE _row_words AS FROM _words SEMI JOIN _rows USING (item);

CREATE OR REPLACE TABLE _column_words AS
FROM _words SEMI JOIN _columns USING (item) SEMI JOIN _row_words USING (word);
