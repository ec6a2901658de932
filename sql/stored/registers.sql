-- HyperLogLog's registers, and every estimate of a genome's number of k-mers.

-- A register is 1 + the leading zero bits of the least hash's place in its slot.
CREATE VIEW registers AS
SELECT
    name AS genome, spec AS method, slot AS register,
    least(63, ceil(-log2(greatest(depth, 1e-30))))::INTEGER AS value
FROM (
    SELECT name, spec, {{estimators/slots/place}}
    FROM _hashes
    JOIN _sketches USING (sketch_id)
    JOIN _genomes USING (genome_id)
    JOIN _methods USING (method_id)
    WHERE slots > 0 AND form IN ('hashes', 'registers')
);

CREATE MACRO cardinalities() AS TABLE
SELECT
    name AS genome, spec AS method, cardinality,
    CASE WHEN form NOT IN ('registers', 'filter') THEN cardinality END AS order_statistic,
    CASE WHEN form NOT IN ('registers', 'filter') THEN _by_mean(inside, share, scaled, density) END
        AS textbook,
    _hyperloglog(held, (depths + slots - held) / slots, slots) AS hyperloglog,
    hip
FROM _described
LEFT JOIN (
    SELECT genome AS name, method AS spec, count(*) AS held, sum(pow(2, -value)) AS depths
    FROM registers
    GROUP BY ALL
) USING (name, spec)
ORDER BY name, method_id;
