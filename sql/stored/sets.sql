-- Questions about any number of genomes. Inside the windows that all of them have, it is known
-- exactly which genomes hold a hash, so those hashes are a random sample of their union.

CREATE MACRO _kmer_sample(_names, _spec) AS TABLE
WITH _asked AS (SELECT _spec::VARCHAR AS asked_spec, _names::VARCHAR[] AS asked_names),
_asked_method AS MATERIALIZED ({{lookups/method}}),
_asked_names AS (SELECT DISTINCT unnest(asked_names) AS asked_name, true AS is_row FROM _asked),
_members AS MATERIALIZED (
    SELECT
        CASE WHEN form IN ('hashes', 'ranks') THEN sketch_id ELSE error(spec || ' keeps no hashes') END
            AS sketch_id,
        name, total, scaled, density
    FROM ({{lookups/sketches}}) JOIN _described USING (sketch_id)
),
_unseen AS MATERIALIZED (
    SELECT min(low) AS low, max(high) AS high
    FROM _every_gap SEMI JOIN _members USING (sketch_id)
    GROUP BY from_low, CASE WHEN from_low THEN low ELSE high END
),
_seen AS MATERIALIZED (
    SELECT
        hash, list(name ORDER BY name) AS genomes,
        list(CASE WHEN total IS NOT NULL THEN abundance END ORDER BY name) AS abundances
    FROM _hashes JOIN _members USING (sketch_id) ANTI JOIN _unseen ON hash BETWEEN low AND high
    GROUP BY hash
)
SELECT hash, genomes, abundances, _by_order(sampled, seen_share, scaled, density) / sampled AS kmers
FROM _seen
CROSS JOIN (SELECT count(*) AS sampled FROM _seen)
CROSS JOIN (SELECT min(scaled) AS scaled, min(density) AS density FROM _members)
CROSS JOIN (
    SELECT (18446744073709551616 - coalesce(sum(high::HUGEINT - low + 1), 0)) / pow(2, 64) AS seen_share
    FROM _unseen
);

CREATE MACRO kmer_sample(names, method := NULL) AS TABLE FROM _kmer_sample(names, method);

-- The k-mers in at least _least of _names, and in none of _without. NULL if the sample is empty.
CREATE MACRO _kmer_count(_names, _least, _without, _spec) AS (
    SELECT sum(CASE
        WHEN len(list_intersect(_holders, _inside)) >= _needed AND NOT list_has_any(_holders, _outside)
        THEN _kmers ELSE 0
    END)
    FROM (SELECT _names::VARCHAR[] AS _inside, _without::VARCHAR[] AS _outside, _least AS _needed),
        (SELECT genomes AS _holders, kmers AS _kmers
            FROM _kmer_sample(_names::VARCHAR[] || _without::VARCHAR[], _spec))
);

CREATE MACRO kmer_count(names, at_least := 1, absent_from := [], method := NULL) AS
_kmer_count(names, at_least, absent_from, method);

CREATE MACRO union_size(names, method := NULL) AS _kmer_count(names, 1, [], method);

CREATE MACRO intersection_size(names, method := NULL) AS
_kmer_count(names, len(list_distinct(names)), [], method);

CREATE MACRO difference_size(names, others, method := NULL) AS _kmer_count(names, 1, others, method);

CREATE MACRO _genomes_with(_key, _value) AS (
    SELECT CASE WHEN count(genome) > 0 THEN list(genome ORDER BY genome)
        ELSE error(concat('no genome has the metadata ', min(_wanted_key), ' = ', min(_wanted_value)))
    END
    FROM (SELECT _key::VARCHAR AS _wanted_key, _value::VARCHAR AS _wanted_value)
    LEFT JOIN metadata m ON m.key = _wanted_key AND m.value = _wanted_value
);

CREATE MACRO genomes_with(metadata_key, metadata_value) AS _genomes_with(metadata_key, metadata_value);
