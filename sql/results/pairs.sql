-- In:  {{counts}}, $limit (NULL for none). Out: the rows of `--format pairs`.
SELECT name_a AS a, name_b AS b, * EXCLUDE (i, j, name_a, name_b, position)
    REPLACE (shared::BIGINT AS shared, size_a::BIGINT AS size_a, size_b::BIGINT AS size_b)
FROM (
    SELECT i, j, name_a, name_b, {{order}} AS position, shared, size_a, size_b, {{formulas}}
    FROM ({{results/inputs}})
    WHERE $limit::DOUBLE IS NULL OR {{distance}} <= $limit
)
ORDER BY i, position, j
