-- In:  _question, _asked(asked_a, asked_b), _asked_method.
-- Out: (sketch_id, is_row) for the genomes that the question names. An unknown name is an error,
--      never an empty result.
SELECT
    CASE
        WHEN g.genome_id IS NULL THEN error('no genome is named ' || coalesce(asked_name, 'NULL'))
        WHEN s.sketch_id IS NULL THEN error(asked_name || ' has no sketch by this method')
        ELSE s.sketch_id
    END AS sketch_id,
    is_row
FROM (
    SELECT asked_a AS asked_name, true AS is_row FROM _asked
    WHERE _question IN ('compare', 'neighbors')
    UNION ALL
    SELECT asked_b, false FROM _asked WHERE _question = 'compare'
)
CROSS JOIN _asked_method m
LEFT JOIN _genomes g ON g.name = asked_name
LEFT JOIN _sketches s ON s.genome_id = g.genome_id AND s.method_id = m.method_id
