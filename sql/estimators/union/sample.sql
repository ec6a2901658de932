-- Cuts each bucket into parts, numbered from its kept end.
-- In:  _item_hashes(item, hash), _items(size), _buckets(bucket, low, high, capacity, keeps_largest).
-- Out: (item, hash, bucket, depth, part).
--
-- No union fills up before some sketch is half full, so the first part reaches that far. The others
-- hold about equally many hashes. A pair costs one row for each part, and then the hashes of one
-- part: the square root balances them.
WITH _placed AS MATERIALIZED (
    SELECT
        item, hash, bucket, capacity,
        CASE WHEN keeps_largest THEN high - hash ELSE hash - low END AS depth,
        ceil(sqrt(least(capacity, (SELECT max(size) FROM _items))) / 5) AS parts
    FROM _item_hashes JOIN _buckets ON hash BETWEEN low AND high
),
_halves AS (
    SELECT bucket, min(depth) AS half
    FROM (
        FROM _placed
        QUALIFY row_number() OVER (PARTITION BY item, bucket ORDER BY depth) = (capacity + 1) // 2
    )
    GROUP BY bucket
),
_sorted AS NOT MATERIALIZED (
    SELECT
        *, coalesce(depth >= half, false) AS is_late,
        bucket * (SELECT max(parts) + 1 FROM _placed) AS first_part
    FROM _placed LEFT JOIN _halves USING (bucket)
)
SELECT item, hash, bucket, depth, first_part::INTEGER AS part FROM _sorted WHERE NOT is_late
UNION ALL
SELECT
    item, hash, bucket, depth,
    (first_part + 1 + floor(
        parts * (rank() OVER (PARTITION BY bucket ORDER BY depth) - 1)
        / count(*) OVER (PARTITION BY bucket)
    ))::INTEGER
FROM _sorted WHERE is_late
