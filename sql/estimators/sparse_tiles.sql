-- Cuts the rows into tiles where only related pairs and those of doubtful items are counted.
-- In:  _items, _words(item, word), _doubtful(item), $pairs.
-- Out: the end of each tile, in order. Without its first row, a tile has fewer than $pairs pairs.
--
-- Each tile scans all words once, so their number must follow the related pairs and not all pairs.
WITH _meetings AS (
    SELECT item, sum(holders) AS met
    FROM _words JOIN (SELECT word, count(*) AS holders FROM _words GROUP BY word) USING (word)
    GROUP BY item
),
_bounds AS (
    SELECT item, least(
        (SELECT count_if(is_column) FROM _items),
        CASE WHEN item NOT IN (FROM _doubtful) THEN coalesce(met, 0) + (SELECT count(*) FROM _doubtful) END
    ) AS most_pairs
    FROM _items LEFT JOIN _meetings USING (item)
    WHERE is_row
)
SELECT max(item) + 1 AS stop
FROM (SELECT item, sum(most_pairs) OVER (ORDER BY item) // $pairs AS tile FROM _bounds)
GROUP BY tile
ORDER BY stop
