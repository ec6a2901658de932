-- Out: every sketch's genome, key, method and size, by name and then from the first method on.
SELECT name, sketch_id, spec, size
FROM _sketches JOIN _genomes USING (genome_id) JOIN _methods USING (method_id)
ORDER BY name, method_id
