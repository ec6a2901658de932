-- The inclusion-exclusion estimator: the intersection is |A| + |B| - |A or B|.
-- In:  _tallies(i, j, shared, size_a, size_b, cover) of the union's sketch, and _items. A NULL
--      `cover` means that the windows are those that both sketches have.
-- Out: (i, j, shared, size_a, size_b) for the whole sets.
SELECT
    i, j, greatest(0, least(whole_a + whole_b - either, whole_a, whole_b)) AS shared,
    whole_a AS size_a, whole_b AS size_b
FROM (
    SELECT
        i, j,
        _textbook(x.form, x.size, x.share, x.scaled, x.slots, x.density) AS whole_a,
        _textbook(y.form, y.size, y.share, y.scaled, y.slots, y.density) AS whole_b,
        _textbook(
            x.form, size_a + size_b - shared, coalesce(cover, least(x.share, y.share)),
            x.scaled, x.slots, x.density
        ) AS either
    FROM _tallies c JOIN (FROM _items WHERE estimated_by = 'inclusion-exclusion') x ON x.item = c.i
    JOIN _items y ON y.item = c.j
)
