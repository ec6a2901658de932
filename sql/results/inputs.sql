-- What a measure's formula takes, for each row of the table {{counts}}(i, j, shared, size_a, size_b).
-- Out: the same columns, with name_a, name_b, k, scaled (0 unless both rates are fixed), and
--      share (of all hashes, inside both sketches' windows).
SELECT
    c.*, x.name AS name_a, y.name AS name_b, x.k,
    if(least(x.scaled, y.scaled) > 0, greatest(x.scaled, y.scaled), 0) AS scaled,
    least(x.share, y.share) AS share
FROM {{counts}} c JOIN _items x ON x.item = c.i JOIN _items y ON y.item = c.j
