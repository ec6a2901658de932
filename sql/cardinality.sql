-- The number of distinct k-mers behind a sketch of n rows whose windows hold the share t of all
-- hashes. The other arguments are columns of _methods.

-- t is the mean of 2^-register, in which an empty register counts as 1. The sum is Ertl's, and
-- corrects for the empty ones, so that one formula serves all sizes.
CREATE MACRO _hyperloglog(n, t, m) AS CASE WHEN n = 0 THEN 0::DOUBLE ELSE
    m / (2 * ln(2)) / (1 + 1.079 / m) / (t + list_aggregate(
        list_transform(range(1, 40), lambda j: pow(1 - n / m, pow(2, j)) * pow(2, j - 1)), 'sum'
    ))
END;

-- Where the windows end on a kept hash, leaving one hash out makes the estimate unbiased.
CREATE MACRO _by_order(n, t, scaled, density) AS CASE
    WHEN scaled > 0 THEN n::DOUBLE * scaled
    WHEN t = 1 THEN n::DOUBLE / density
    ELSE greatest(n, (n - 1) / t) / density
END;

-- The textbook estimate, size / threshold - 1, which equates a minimum with its mean.
CREATE MACRO _by_mean(n, t, scaled, density) AS CASE
    WHEN scaled > 0 OR t = 1 THEN _by_order(n, t, scaled, density)
    WHEN density > 1 THEN n / t / density
    ELSE greatest(n, n / t - 1)
END;

CREATE MACRO _cardinality(form, n, t, scaled, slots, bits, probes, density) AS CASE form
    WHEN 'registers' THEN _hyperloglog(n, t, slots)
    WHEN 'filter' THEN CASE WHEN t < 1 THEN bits / probes * ln(1 / (1 - t)) END
    ELSE _by_order(n, t, scaled, density)
END;

CREATE MACRO _textbook(form, n, t, scaled, slots, density) AS
CASE form WHEN 'registers' THEN _hyperloglog(n, t, slots) ELSE _by_mean(n, t, scaled, density) END;

-- The metadata key `cardinality`, which is '' or NULL where the user gave none.
CREATE MACRO _given_cardinality(genome, text) AS CASE
    WHEN coalesce(text, '') = '' THEN NULL
    WHEN try_cast(text AS DOUBLE) BETWEEN 1 AND 1e18 THEN try_cast(text AS DOUBLE)
    ELSE error('the cardinality given for ' || genome || ' is not a number of k-mers: ' || text)
END;
