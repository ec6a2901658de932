-- The bit-packed join, part by part.
-- In:  _row_words and _column_words, as words.sql gives them.
-- Out: (i, j, part, shared) for i < j, where shared > 0.
SELECT x.item AS i, y.item AS j, x.part, sum(bit_count(x.bits & y.bits))::BIGINT AS shared
FROM _row_words x JOIN _column_words y USING (word)
GROUP BY x.item, y.item, x.part
HAVING shared > 0 AND i < j
