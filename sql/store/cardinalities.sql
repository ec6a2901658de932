-- Out: for each sketch, its key, the distinct k-mers, and what a larger k would give.
-- The two differ where k is so small that the genome holds a good part of all possible k-mers.
SELECT
    sketch_id, coalesce(cardinality, length),
    CASE
        WHEN cardinality <= pow(CASE alphabet WHEN 'dna' THEN 4 ELSE 20 END, k) / 20 THEN cardinality
        ELSE greatest(cardinality, length)
    END
FROM _described JOIN _genomes USING (genome_id)
