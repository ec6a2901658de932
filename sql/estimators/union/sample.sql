-- Cuts each bucket into parts that hold about equally many hashes, numbered from its kept end.
-- In:  _item_hashes(item, hash), _items(size), _buckets(bucket, low, high, capacity, keeps_largest).
-- Out: (item, hash, bucket, depth, part).
--
-- A pair costs one row for each part, and then the hashes of one part: the square root balances them.
WITH _placed AS (
    SELECT
        item, hash, bucket, CASE WHEN keeps_largest THEN high - hash ELSE hash - low END AS depth,
        ceil(sqrt(least(capacity, (SELECT max(size) FROM _items))) / 2) AS parts
    FROM _item_hashes JOIN _buckets ON hash BETWEEN low AND high
)
SELECT
    item, hash, bucket, depth,
    (bucket * (SELECT max(parts) FROM _placed) + floor(
        parts * (rank() OVER (PARTITION BY bucket ORDER BY depth) - 1)
        / count(*) OVER (PARTITION BY bucket)
    ))::INTEGER AS part
FROM _placed
