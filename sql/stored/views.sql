-- What a database holds.

CREATE VIEW _described AS
SELECT
    sketch_id, genome_id, name, s.* EXCLUDE (sketch_id, genome_id), m.* EXCLUDE (method_id),
    _cardinality(form, inside, share, scaled, slots, bits, probes, density) AS cardinality
FROM _sketches s JOIN _genomes USING (genome_id) JOIN _methods m USING (method_id);

CREATE VIEW _every_gap AS
FROM _gaps
UNION ALL
SELECT sketch_id, hash + 1, high, false
FROM (
    SELECT sketch_id, hash, (((((hash::HUGEINT * slots) >> 64) + 1 << 64) - 1) // slots)::UBIGINT AS high
    FROM _hashes JOIN _sketches USING (sketch_id) JOIN _methods USING (method_id)
    WHERE slots > 0 AND form IN ('hashes', 'ranks')
)
WHERE hash < high;

CREATE VIEW genomes AS
SELECT name, source, nullif(length, 0) AS length, nullif(records, 0) AS records
FROM _genomes
ORDER BY name;

CREATE VIEW methods AS
SELECT spec AS method, algorithm, k, seed, canonical, alphabet FROM _methods ORDER BY method_id;

CREATE VIEW sketches AS
SELECT name AS genome, spec AS method, size, cardinality, _ratio(total, inside) AS coverage
FROM _described
ORDER BY name, method_id;

CREATE VIEW hashes AS
SELECT name AS genome, spec AS method, hash, CASE WHEN total IS NOT NULL THEN abundance END AS abundance
FROM _hashes
JOIN _sketches USING (sketch_id)
JOIN _genomes USING (genome_id)
JOIN _methods USING (method_id)
WHERE form <> 'filter';

CREATE VIEW metadata AS
SELECT g.name AS genome, key, value FROM _metadata JOIN _genomes g USING (genome_id);
