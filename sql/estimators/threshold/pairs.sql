-- The pairs of a tile that need counting: those that share a hash or have a doubtful item.
-- In:  _rows(item), _columns(item), _doubtful(item), and what shared.sql takes.
-- Out: (i, j, shared).
SELECT i, j, coalesce(shared, 0) AS shared
FROM ({{estimators/threshold/shared}})
FULL JOIN (
    SELECT x.item AS i, y.item AS j FROM (FROM _rows SEMI JOIN _doubtful USING (item)) x, _columns y
    WHERE x.item < y.item
    UNION ALL
    SELECT x.item, y.item
    FROM (FROM _rows ANTI JOIN _doubtful USING (item)) x,
        (FROM _columns SEMI JOIN _doubtful USING (item)) y
    WHERE x.item < y.item
) USING (i, j)
