-- In:  _asked_names(asked_name, is_row), _asked_method.
-- Out: (sketch_id, is_row) for those genomes. An unknown name is an error, never an empty result.
SELECT
    CASE
        WHEN g.genome_id IS NULL THEN error('no genome is named ' || coalesce(asked_name, 'NULL'))
        WHEN s.sketch_id IS NULL THEN error(asked_name || ' has no sketch by this method')
        ELSE s.sketch_id
    END AS sketch_id,
    is_row
FROM _asked_names
CROSS JOIN _asked_method m
LEFT JOIN _genomes g ON g.name = asked_name
LEFT JOIN _sketches s ON s.genome_id = g.genome_id AND s.method_id = m.method_id
