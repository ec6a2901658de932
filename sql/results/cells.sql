-- In:  {{counts}}. Out: (i, j, value) for one measure, with NaN for NULL, as numpy holds it.
SELECT i, j, coalesce({{formula}}, 'NaN') AS value FROM ({{results/inputs}})
