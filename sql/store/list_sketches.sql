-- In:  _names(name), or $all.
-- Out: their sketches, by name and then from the first method on.
SELECT spec, name, sketch_id, size, total IS NOT NULL, share, hip
FROM _sketches JOIN _genomes USING (genome_id) JOIN _methods USING (method_id)
WHERE $all OR name IN (FROM _names)
ORDER BY name, method_id
