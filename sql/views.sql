-- The public views.

CREATE VIEW genomes AS SELECT name, source, length, records FROM _genomes ORDER BY name;

CREATE VIEW methods AS
SELECT spec AS method, algorithm, k, seed, canonical, alphabet FROM _methods ORDER BY method_id;

-- The windows hold every k-mer of a known share of all hashes. Where they end on a kept hash, the
-- estimate leaves one hash out, which makes it unbiased: for bottomk it is (size - 1) / threshold.
CREATE VIEW sketches AS
SELECT
    g.name AS genome, m.spec AS method, s.size,
    CASE
        WHEN m.scaled > 0 THEN s.size::DOUBLE * m.scaled
        WHEN unseen IS NULL THEN s.size
        ELSE greatest(s.size, (s.size - 1) * pow(2, 64) / (18446744073709551616 - unseen))
    END AS cardinality
FROM _sketches s
JOIN _genomes g USING (genome_id)
JOIN _methods m USING (method_id)
LEFT JOIN (
    SELECT sketch_id, sum(high::HUGEINT - low + 1) AS unseen FROM _gaps GROUP BY sketch_id
) USING (sketch_id)
ORDER BY g.name, method_id;

CREATE VIEW hashes AS
SELECT g.name AS genome, m.spec AS method, hash, abundance
FROM _hashes
JOIN _sketches USING (sketch_id)
JOIN _genomes g USING (genome_id)
JOIN _methods m USING (method_id);

CREATE VIEW metadata AS
SELECT g.name AS genome, key, value FROM _metadata JOIN _genomes g USING (genome_id);

CREATE VIEW pairs AS FROM _estimates('pairs', NULL, NULL, NULL);
