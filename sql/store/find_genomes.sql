-- In:  _names(name), or $all. Out: those that are stored, with their methods' specs.
SELECT genome_id, list(spec ORDER BY method_id), name, source, length, records, digest, min_count, stamp
FROM _genomes JOIN _sketches USING (genome_id) JOIN _methods USING (method_id)
WHERE $all OR name IN (FROM _names)
GROUP BY ALL
