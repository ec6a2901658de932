-- Looks each row's hashes up in each column's Bloom filter, as `set_bits` filled it.
-- In:  _pairs(i, j), _item_hashes, _weights(item, hash, weight): a filter's words by their number,
--      and _items.
-- Out: (i, j, tested, found, false_positive_rate, containment). A full filter tells nothing.
WITH _probes AS (
    SELECT
        item, hash, bits, probes,
        (_mixed(_low(hash::UHUGEINT + _times(probe, 11400714819323198485))) % bits::UHUGEINT)::UBIGINT
            AS place
    FROM (FROM _item_hashes WHERE item IN (SELECT i FROM _pairs))
    CROSS JOIN (
        SELECT bits, probes, unnest(range(probes)) AS probe
        FROM (SELECT DISTINCT bits, probes FROM _items WHERE form = 'filter')
    )
),
_found AS (
    SELECT i, j, count(*) AS found
    FROM (
        SELECT p.item AS i, w.item AS j
        FROM _probes p
        JOIN _weights w ON w.hash = p.place >> 6
        JOIN _items f ON f.item = w.item AND f.bits = p.bits AND f.probes = p.probes
        WHERE (w.weight >> (p.place & 63)::BIGINT) & 1 = 1
        GROUP BY p.item, w.item, p.hash
        HAVING count(*) = min(p.probes)
    )
    GROUP BY i, j
)
SELECT *, _at_least_0(
    _ratio(_ratio(found, tested) - false_positive_rate, 1 - false_positive_rate)
) AS containment
FROM (
    SELECT
        i, j, x.size AS tested, coalesce(found, 0) AS found,
        pow(y.share, y.probes) AS false_positive_rate
    FROM _pairs
    LEFT JOIN _found USING (i, j)
    JOIN _items x ON x.item = i
    JOIN _items y ON y.item = j
)
