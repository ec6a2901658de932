-- In:  _taken, _scores, _seen, _items, $query. Out: the rows of `gather` for one sample.
SELECT
    $query::VARCHAR AS query, rank, name AS genome, shared, unique_shared,
    _containment(shared, sample_size, scaled) AS query_containment,
    _containment(shared, size, scaled) AS genome_containment,
    unique_shared / sample_size AS unique_share,
    depths / sample_depths AS weighted_share,
    depths / unique_shared AS abundance,
    median_abundance,
    1 - sum(unique_shared) OVER (ORDER BY rank) / sample_size AS unexplained,
    1 - sum(depths) OVER (ORDER BY rank) / sample_depths AS weighted_unexplained
FROM (
    SELECT
        rank, item, count(*) AS unique_shared, sum(depth) AS depths, median(depth) AS median_abundance
    FROM _taken JOIN _seen USING (hash)
    GROUP BY ALL
)
JOIN _scores USING (item)
JOIN _items USING (item)
CROSS JOIN (SELECT count(*) AS sample_size, sum(depth) AS sample_depths FROM _seen)
ORDER BY rank
