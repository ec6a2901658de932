-- The public macros. They need nothing but DuckDB 1.4 or later.

CREATE MACRO compare(a, b, method := NULL) AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('compare', method, a, b);

CREATE MACRO neighbors(genome, n := 10, method := NULL) AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('neighbors', method, genome, NULL)
ORDER BY jaccard DESC NULLS LAST, b
LIMIT n;

CREATE MACRO pairwise(method := NULL) AS TABLE
SELECT * EXCLUDE (method) FROM _estimates('pairwise', method, NULL, NULL) ORDER BY a, b;
