-- Every measure as a formula of s (hashes that both sketches hold) and x and y (hashes that each
-- holds), all counted in the same sample. A measure whose denominator is 0 is NULL.
-- `least` ignores NULL, so it cannot be used to cap a value.

CREATE MACRO _ratio(above, below) AS above::DOUBLE / nullif(below, 0);
CREATE MACRO _at_most_1(x) AS CASE WHEN x > 1 THEN 1::DOUBLE ELSE x END;
CREATE MACRO _at_least_0(x) AS CASE WHEN x < 0 THEN 0::DOUBLE ELSE x END;

CREATE MACRO _jaccard(s, x, y) AS _ratio(s, x + y - s);
-- This equals 2J / (1 + J).
CREATE MACRO _dice(s, x, y) AS _ratio(2 * s, x + y);
CREATE MACRO _ani(s, x, y, k) AS pow(_dice(s, x, y), 1 / k);
CREATE MACRO _mash(s, x, y, k) AS
    CASE WHEN s > 0 THEN _at_most_1(ln(_ratio(x + y, 2 * s)) / k) WHEN x + y > 0 THEN 1::DOUBLE END;

-- The rate at which two sketches both sample, as 1 in so many; 0 unless both are fixed.
CREATE MACRO _common_rate(x, y) AS CASE WHEN least(x, y) > 0 THEN greatest(x, y) ELSE 0 END;

-- At a fixed rate of 1 in `scaled`, the share is corrected for the chance of an empty sketch.
CREATE MACRO _containment(s, x, scaled) AS _at_most_1(
    _ratio(s, x * CASE WHEN scaled > 1 THEN 1 - pow(1 - 1 / scaled, x::DOUBLE * scaled) ELSE 1 END)
);

CREATE MACRO _overlap(s, x, y) AS _ratio(s, least(x, y));
CREATE MACRO _cosine(s, x, y) AS _ratio(s, sqrt(x::DOUBLE * y));
CREATE MACRO _correlation(s, x, y) AS _ratio(s::DOUBLE * s, x::DOUBLE * y);
CREATE MACRO _kulczynski1(s, x, y) AS _ratio(s, x + y - 2 * s);
CREATE MACRO _kulczynski2(s, x, y) AS (_ratio(s, x) + _ratio(s, y)) / 2;
