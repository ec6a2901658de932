-- Gaps that start at the same bound and run the same way share a lane, and differ only in depth.
-- In:  _item_gaps(item, low, high, from_low).
-- Out: (item, lane, low, high, from_low, depth, step, cell_steps, cell). `step` numbers a lane's
--      depths from 0, and `cell` cuts those into 32 ranges of `cell_steps`.
SELECT *, step // cell_steps AS cell
FROM (
    SELECT *, (max(step) OVER (PARTITION BY lane) // 32 + 1)::INTEGER AS cell_steps
    FROM (
        SELECT *, (dense_rank() OVER (PARTITION BY lane ORDER BY depth) - 1)::INTEGER AS step
        FROM (
            SELECT
                item, low, high, from_low, high - low AS depth,
                dense_rank() OVER (ORDER BY from_low, CASE WHEN from_low THEN low ELSE high END)::INTEGER
                    AS lane
            FROM _item_gaps
        )
    )
)
