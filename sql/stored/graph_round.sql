-- Offers every all-distances sketch to its genome's neighbours, and prunes.
-- In:  _rounds (the last one), _edges(near, far, length), _radius, _size.
-- Out: the next round. `bar` is the rank that a member must stay below.
SELECT node, member, steps, rank, bar, NOT bool_or(is_new) OVER () AS settled
FROM (
    SELECT *, coalesce((min(rank, _size) OVER (
        PARTITION BY node ORDER BY steps, member ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ))[_size], 1) AS bar
    FROM (
        SELECT
            near AS node, member, rank, min(r.steps + length) AS steps,
            coalesce(min(r.steps + length) < min(r.steps) FILTER (near = far), true) AS is_new
        FROM _rounds r JOIN _edges ON far = r.node
        WHERE NOT r.settled AND r.steps + length <= _radius::DOUBLE * 1e9 + 0.5
        GROUP BY near, member, rank
    )
)
WHERE rank < bar
