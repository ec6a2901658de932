-- Out: for each method, from the first on, how many genomes have it and how many hashes they hold.
SELECT spec, count(*), sum(size)
FROM _methods JOIN _sketches USING (method_id)
GROUP BY method_id, spec
ORDER BY method_id
