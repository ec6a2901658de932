-- What a measure's formula takes, for each row of the table {{counts}}(i, j, shared, size_a, size_b).
-- Out: the same columns, with name_a, name_b, k, scaled (0 unless the counts are of a sample at a
--      fixed rate), and sampled (the share of the k-mers that both sketches hold).
SELECT
    c.*, x.name AS name_a, y.name AS name_b, x.k,
    CASE WHEN x.estimated_by IN ('threshold', 'union') THEN _common_rate(x.scaled, y.scaled) ELSE 0 END
        AS scaled,
    least(x.sampled, y.sampled) AS sampled
FROM {{counts}} c JOIN _items x ON x.item = c.i JOIN _items y ON y.item = c.j
