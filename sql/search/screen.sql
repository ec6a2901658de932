-- In:  _seen, _item_hashes, _items, _samples(query, name, chance): how likely a sample is to hold
--      any given k-mer. With $winner_takes_all, a hash counts only for the genome that is most
--      contained, or of those the largest.
-- Out: the rows of `screen`.
WITH _hits AS MATERIALIZED (SELECT query, item, hash, depth FROM _item_hashes JOIN _seen USING (hash)),
_standings AS (
    SELECT
        query, item,
        row_number() OVER (PARTITION BY query ORDER BY held / size DESC, cardinality DESC, item) AS place
    FROM (SELECT query, item, count(*) AS held FROM _hits GROUP BY ALL) JOIN _items USING (item)
),
_counted AS (
    -- Of two middle depths, this takes the greater.
    SELECT query, item, count(*) AS shared, -quantile_disc(-depth, 0.5) AS median_depth
    FROM (
        FROM _hits WHERE NOT $winner_takes_all
        UNION ALL
        SELECT query, arg_min(item, place), hash, min(depth)
        FROM _hits JOIN _standings USING (query, item)
        WHERE $winner_takes_all
        GROUP BY query, hash
    )
    GROUP BY query, item
)
SELECT
    s.name AS query, g.name AS genome,
    _containment(shared, size, scaled) AS genome_containment,
    pow(genome_containment, 1 / k) AS identity,
    shared, size, median_depth,
    -- The binomial tail, up to where its terms no longer matter.
    _at_most_1(list_sum(list_transform(
        range(shared, 1 + least(size, greatest(shared, size * chance) + 10 * sqrt(size * chance) + 40)::BIGINT),
        lambda x: exp(
            lgamma(size + 1) - lgamma(x + 1) - lgamma(size - x + 1)
            + x * ln(chance) + (size - x) * ln(1 - chance)
        )
    ))) AS p_value
FROM _counted c JOIN _items g USING (item) JOIN _samples s USING (query)
WHERE identity >= $min_identity AND genome_containment >= $min_containment AND p_value <= $max_p_value
ORDER BY c.query, genome_containment DESC, item
