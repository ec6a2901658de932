-- The bit-packed join.
-- In:  _row_words and _column_words, as words.sql gives them.
-- Out: (i, j, shared) for i < j, where shared > 0.
SELECT x.item AS i, y.item AS j, sum(bit_count(x.bits & y.bits))::BIGINT AS shared
FROM _row_words x JOIN _column_words y ON x.word = y.word AND x.item < y.item
GROUP BY x.item, y.item
HAVING shared > 0
