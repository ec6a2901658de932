-- The items whose sizes matter even in a pair that shares no hash.
-- In:  _items(item, size), _tails, $evidence.
-- Out: (item). The others keep at least $evidence hashes whichever gaps they meet.
SELECT item
FROM _items
LEFT JOIN (SELECT item, max(lost) AS at_risk FROM _tails GROUP BY item, lane, part) USING (item)
GROUP BY item, size
HAVING size - coalesce(sum(at_risk), 0) < $evidence
