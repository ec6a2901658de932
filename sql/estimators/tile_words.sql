-- In:  _words, _rows, _columns. Out: _row_words, and _column_words in the database of choice.
--
-- The words are copied so that DuckDB knows the narrow range of their items, and can sum the join
-- in a plain array.
CREATE OR REPLACE TABLE _row_words AS FROM _words SEMI JOIN _rows USING (item);

CREATE OR REPLACE TABLE {{column_words}} AS
FROM _words SEMI JOIN _columns USING (item) SEMI JOIN _row_words USING (word);
