-- A bound of Wilson's interval for the share s / n, in a sample that holds the share f of its
-- population. z is the normal quantile, negative for the lower bound.
CREATE MACRO _wilson_by(p, t, z) AS (p + t / 2 + sign(z) * sqrt(t * p * (1 - p) + t * t / 4)) / (1 + t);
CREATE MACRO _wilson(s, n, f, z) AS CASE
    WHEN n > 0 AND (s = 0 AND z < 0 OR s = n AND z > 0) THEN _ratio(s, n)
    ELSE _wilson_by(_ratio(s, n), _ratio(z * z * (1 - f), n), z)
END;
