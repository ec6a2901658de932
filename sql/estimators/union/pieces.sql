-- Every item's share of every part, empty ones included.
-- In:  _sample(item, bucket, part, depth), _items(item), _buckets.
-- Out: (item, bucket, capacity, span, part, is_last, depths, size, before): `depths` is sorted, and
--      `before` counts the item's hashes in the bucket's earlier parts.
SELECT
    item, bucket, capacity, high - low AS span, part,
    part = max(part) OVER (PARTITION BY bucket) AS is_last,
    coalesce(depths, []) AS depths,
    coalesce(held, 0)::INTEGER AS size,
    (sum(size) OVER (PARTITION BY item, bucket ORDER BY part) - size)::INTEGER AS before
FROM (SELECT item FROM _items)
CROSS JOIN (SELECT DISTINCT bucket, part FROM _sample)
JOIN _buckets USING (bucket)
LEFT JOIN (
    SELECT item, part, list_sort(list(depth)) AS depths, count(*) AS held
    FROM _sample GROUP BY item, part
) USING (item, part)
