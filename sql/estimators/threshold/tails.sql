-- The hashes that lie in some item's gap, as a step function of that gap's depth.
-- In:  _sample(item, part, hash, weight), _lanes.
-- Out: (item, lane, part, cell, first_step, stop_step, lost): a gap in this lane with a step in this
--      range covers the weight `lost` of the item's hashes in this part.
--
-- A range has a row for each cell that it touches, so that a join on the cell finds it among few.
-- An ASOF join would be slower, and DuckDB 2.0.1 gets some wrong when it makes them nested loops.
WITH _bounds AS MATERIALIZED (
    SELECT
        lane, from_low, min(low) AS low, max(high) AS high, max(step) + 1 AS steps,
        min(cell_steps) AS cell_steps
    FROM _lanes
    GROUP BY lane, from_low
),
_covered AS (
    SELECT item, lane, part, first_step, sum(weight)::BIGINT AS weight
    FROM (
        -- The number of depths that fall short of a hash is the step of the first that covers it.
        SELECT *, sum((item IS NULL)::INTEGER) OVER (
            PARTITION BY lane ORDER BY depth, item IS NULL ROWS UNBOUNDED PRECEDING
        )::INTEGER AS first_step
        FROM (
            SELECT item, lane, part, weight, CASE WHEN from_low THEN hash - low ELSE high - hash END AS depth
            FROM _sample JOIN _bounds ON hash BETWEEN low AND high
            UNION ALL
            SELECT DISTINCT NULL, lane, NULL, NULL, depth FROM _lanes
        )
    )
    WHERE item IS NOT NULL
    GROUP BY ALL
)
SELECT
    item, lane, part, first_step, stop_step, lost,
    unnest(range(first_step // cell_steps, (stop_step - 1) // cell_steps + 1))::INTEGER AS cell
FROM (
    SELECT
        item, lane, part, first_step, cell_steps,
        coalesce(lead(first_step) OVER _by_step, steps) AS stop_step,
        (sum(weight) OVER (_by_step ROWS UNBOUNDED PRECEDING))::BIGINT AS lost
    FROM _covered JOIN _bounds USING (lane)
    WINDOW _by_step AS (PARTITION BY item, lane, part ORDER BY first_step)
)
