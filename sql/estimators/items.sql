-- In:  _loaded, as workspace.sql has it. Out: the same with two more columns.
SELECT
    *, _cardinality(form, size, share, scaled, slots, bits, probes, density) AS cardinality,
    -- The share of the k-mers that the sketch holds. Ranks are a sample with replacement.
    CASE WHEN scaled > 0 THEN 1 / scaled WHEN form = 'hashes' THEN share ELSE 0 END AS sampled
FROM _loaded
