-- In:  $names, a list, or NULL for all. Out: those that are stored, with their methods' specs.
SELECT name, genome_id, source, digest, stamp, list(spec ORDER BY method_id)
FROM _genomes JOIN _sketches USING (genome_id) JOIN _methods USING (method_id)
WHERE $names::VARCHAR[] IS NULL OR name IN (SELECT unnest($names::VARCHAR[]))
GROUP BY ALL
