-- In:  {{counts}}, $limit (NULL for none). Out: the rows of `--format pairs`.
SELECT name_a AS a, name_b AS b, shared, size_a, size_b, {{formulas}}
FROM ({{results/inputs}}) p
WHERE $limit::DOUBLE IS NULL OR {{distance}} <= $limit
ORDER BY p.i, {{order}}
