-- In:  _names(name), or $all. Out: their metadata.
SELECT name, key, value FROM _metadata JOIN _genomes USING (genome_id)
WHERE $all OR name IN (FROM _names)
ORDER BY name, key
