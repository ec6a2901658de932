-- In:  _asked(asked_spec). Out: one row (method_id), or an error.
--
-- NULL means the first method but for Bloom filters. Otherwise it is the one that has every setting of the spec. Of
-- several, it is the one that lacks only the default hashing, unless the spec is a bare algorithm.
SELECT CASE
    WHEN min(asked_spec) IS NULL OR count(spec) = 1 THEN min(method_id)
    WHEN count(spec) FILTER (usual) = 1 THEN min(method_id) FILTER (usual)
    WHEN count(spec) = 0 THEN error('no stored method fits ' || min(asked_spec))
    ELSE error(min(asked_spec) || ' fits several stored methods: ' || string_agg(spec, ' and '))
END AS method_id
FROM (
    SELECT
        asked_spec, method_id, spec,
        len(given) > 1 AND list_has_all(
            given || ['k=21', 'seed=42', 'canonical=true', 'alphabet=dna'], settings
        ) AS usual
    FROM (SELECT *, regexp_extract_all(lower(replace(asked_spec, ' ', '')), '[^:,]+') AS given FROM _asked)
    LEFT JOIN (SELECT *, regexp_extract_all(spec, '[^:,]+') AS settings FROM _methods WHERE form <> 'filter')
        ON asked_spec IS NULL OR list_has_all(settings, given)
)
