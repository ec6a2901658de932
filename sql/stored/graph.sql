-- All-distances sketches (Cohen) of the graph that links genomes at a mash distance of _threshold
-- or less. Each genome has a random rank. A genome's sketch holds those others whose rank is among
-- the _size smallest of all that are as close; the HIP weight is the inverse of the chance of that.
--
-- Rounds go on until nothing is new. Distances are whole billionths, so that ties break alike on
-- every path.
CREATE MACRO _all_distances(_threshold, _radius, _size, _spec, _seed) AS TABLE
WITH _measured AS MATERIALIZED (
    SELECT a, b, mash FROM _estimates('pairwise', _spec, NULL, NULL, 'threshold')
),
_nodes AS MATERIALIZED (
    SELECT name AS node, item_hash(name, seed := _seed) / pow(2, 64) AS rank
    FROM _chosen_items('pairwise', _spec, NULL, NULL, 'threshold')
),
_edges AS MATERIALIZED (
    SELECT unnest([a, b]) AS near, unnest([b, a]) AS far, (mash * 1e9)::BIGINT AS length
    FROM _measured WHERE mash <= _threshold
    UNION ALL
    SELECT node, node, 0 FROM _nodes
),
_settled AS (WITH RECURSIVE _rounds AS (
    SELECT node, node AS member, 0::BIGINT AS steps, rank, 1::DOUBLE AS bar, false AS settled FROM _nodes
    UNION ALL
    ({{stored/graph_round}})
) FROM _rounds WHERE settled)
SELECT node AS genome, member, steps / 1e9 AS distance, 1 / bar AS weight FROM _settled;

CREATE MACRO all_distances_sketches(threshold, sketch_size := 16, method := NULL, seed := 42) AS TABLE
FROM _all_distances(threshold, 'infinity', sketch_size, method, seed) ORDER BY genome, distance, member;

CREATE MACRO neighborhood_sizes(threshold, radius, sketch_size := 16, method := NULL, seed := 42) AS TABLE
SELECT genome, sum(weight) AS genomes
FROM _all_distances(threshold, radius, sketch_size, method, seed)
GROUP BY genome
ORDER BY genome;
