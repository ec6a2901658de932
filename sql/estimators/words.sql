-- Packs the hashes that can be shared into 64-bit words.
-- In:  _sample(item, part, hash), _items(item, is_row, is_column). A hash lies in one part.
-- Out: (item, part, word, bits). A word lies in one part.
--
-- A join on the hashes themselves gives a row for each pair and shared hash, which explodes on
-- close relatives. Hashes held by the same items are numbered next to each other, so that the
-- words are dense and one row of their join stands for up to 64.
WITH _dictionary AS (
    SELECT
        hash, part,
        row_number() OVER (PARTITION BY part ORDER BY first_holder, holders, signature) - 1 AS bit
    FROM (
        SELECT
            hash, min(part) AS part, min(item) AS first_holder, count(*) AS holders,
            bit_xor(hash(item)) AS signature
        FROM _sample
        GROUP BY hash
        -- Rows are numbered before columns.
        HAVING holders > 1
            AND first_holder <= (SELECT max(item) FROM _items WHERE is_row)
            AND max(item) >= (SELECT min(item) FROM _items WHERE is_column)
    )
),
_places AS (
    SELECT
        hash, part, dense_rank() OVER (ORDER BY part, bit >> 6)::INTEGER AS word,
        -- Signed, since bit_count would widen an unsigned word to 128 bits.
        CASE WHEN bit & 63 < 63 THEN 1::BIGINT << (bit & 63) ELSE -9223372036854775807 - 1 END AS mask
    FROM _dictionary
)
SELECT item, min(p.part) AS part, word, bit_or(mask) AS bits
FROM _sample JOIN _places p USING (hash)
GROUP BY item, word
