-- In:  _names(name), or $all. Out: the methods that any of them has, from the first on.
SELECT spec FROM _methods
WHERE method_id IN (
    SELECT method_id FROM _sketches JOIN _genomes USING (genome_id) WHERE $all OR name IN (FROM _names)
)
ORDER BY method_id
