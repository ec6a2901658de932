-- Out: for each sketch, its genome and method, the distinct k-mers, and what a larger k would give.
-- The two differ where k is so small that the genome holds a good part of all possible k-mers.
SELECT
    genome, method, cardinality,
    CASE WHEN cardinality > pow(4, k) / 20 THEN greatest(cardinality, length) ELSE cardinality END
FROM sketches JOIN methods USING (method) JOIN genomes ON name = genome
