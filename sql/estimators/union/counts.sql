-- The union estimator: apply the method to the union of two sketches, and count in what it keeps.
-- In:  _pairs(i, j), _pieces, and what shared_by_part.sql takes.
-- Out: (i, j, shared, size_a, size_b, cover): `cover` is the share in the union's windows.
--
-- The bit-packed join gives the union's size part by part. Only in the part where a bucket fills
-- up are the hashes themselves needed. Of two sorted lists with nothing in common, the n-th of one
-- is among the first `room` of both if it comes before the (room - n + 1)-th of the other. That
-- saves sorting them, which would take longer than all else that is done to them.
WITH _running AS (
    SELECT
        x.item AS i, y.item AS j, x.bucket, x.part, x.is_last,
        x.size + y.size - coalesce(s.shared, 0) AS held,
        sum(coalesce(s.shared, 0)) OVER (PARTITION BY x.item, y.item, x.bucket ORDER BY x.part)::BIGINT
            - coalesce(s.shared, 0) AS shared_before,
        x.capacity - (x.before + y.before - shared_before) AS room
    FROM _pairs p
    JOIN _pieces x ON x.item = p.i
    JOIN _pieces y ON y.item = p.j AND y.part = x.part
    LEFT JOIN ({{estimators/shared_by_part}}) s ON s.i = x.item AND s.j = y.item AND s.part = x.part
),
_last_parts AS (
    SELECT
        i, j, shared_before, room, x.span, x.before AS before_a, y.before AS before_b,
        x.depths[:room] AS depths_a, y.depths[:room] AS depths_b
    FROM _running r
    JOIN _pieces x ON x.item = i AND x.part = r.part
    JOIN _pieces y ON y.item = j AND y.part = r.part
    WHERE room > 0 AND (held >= room OR r.is_last)
),
_merged AS (
    SELECT *, len(list_filter(
        only_b, lambda depth, n: coalesce(depth < depths_a[room - n + 1], true)
    )) AS taken_only_b
    FROM (
        SELECT *, list_filter(depths_b, lambda depth: NOT list_contains(depths_a, depth)) AS only_b
        FROM _last_parts
    )
),
_cut AS (
    SELECT
        *, least(room - taken_only_b, len(depths_a)) AS taken_a,
        CASE WHEN len(depths_a) + len(only_b) < room THEN span
            ELSE greatest(depths_a[room - taken_only_b], only_b[taken_only_b]) END AS deepest
    FROM _merged
),
_by_bucket AS (
    SELECT
        i, j, shared_before + taken_b - taken_only_b AS shared,
        before_a + taken_a AS size_a, before_b + taken_b AS size_b, span - deepest AS unseen
    FROM (SELECT *, len(list_filter(depths_b, lambda depth: depth <= deepest)) AS taken_b FROM _cut)
)
SELECT
    i, j, coalesce(sum(b.shared), 0)::BIGINT AS shared,
    coalesce(sum(size_a), 0)::BIGINT AS size_a, coalesce(sum(size_b), 0)::BIGINT AS size_b,
    (18446744073709551616 - coalesce(sum(unseen), 0)::HUGEINT) / pow(2, 64) AS cover
FROM _pairs LEFT JOIN _by_bucket b USING (i, j)
GROUP BY i, j
