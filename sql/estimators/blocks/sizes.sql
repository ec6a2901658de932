-- In:  _sample, _items. Out: (item, part, size) for all 64 blocks of every item.
SELECT item, part::INTEGER AS part, coalesce(held, 0) AS size
FROM (SELECT item FROM _items)
CROSS JOIN range(64) blocks(part)
LEFT JOIN (SELECT item, part, count(*) AS held FROM _sample GROUP BY item, part) USING (item, part)
