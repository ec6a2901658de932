-- In:  _sample, _items, and the number of {{parts}}. Out: (item, part, size) for all of them.
SELECT item, part::INTEGER AS part, coalesce(held, 0) AS size
FROM (SELECT item FROM _items)
CROSS JOIN range({{parts}}) blocks(part)
LEFT JOIN (SELECT item, part, count(*) AS held FROM _sample GROUP BY item, part) USING (item, part)
