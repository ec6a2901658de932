-- Out: what is wrong with how the tables refer to each other, in words.
FROM (
    SELECT 'the genome ' || name || ' has no sketch' AS fault
    FROM _genomes ANTI JOIN _sketches USING (genome_id)
    UNION ALL
    SELECT 'sketch ' || sketch_id || ' has no genome' FROM _sketches ANTI JOIN _genomes USING (genome_id)
    UNION ALL
    SELECT 'sketch ' || sketch_id || ' has no method' FROM _sketches ANTI JOIN _methods USING (method_id)
    UNION ALL
    SELECT 'no genome has the method ' || spec FROM _methods ANTI JOIN _sketches USING (method_id)
    UNION ALL
    SELECT 'the genome ' || name || ' has two sketches by one method'
    FROM _sketches JOIN _genomes USING (genome_id) GROUP BY name, method_id HAVING count(*) > 1
    UNION ALL
    SELECT count(*) || ' hashes belong to no sketch'
    FROM _hashes ANTI JOIN _sketches USING (sketch_id) HAVING count(*) > 0
    UNION ALL
    SELECT count(*) || ' gaps belong to no sketch'
    FROM _gaps ANTI JOIN _sketches USING (sketch_id) HAVING count(*) > 0
    UNION ALL
    SELECT count(*) || ' metadata values belong to no genome'
    FROM _metadata ANTI JOIN _genomes USING (genome_id) HAVING count(*) > 0
    UNION ALL
    SELECT 'the genome ' || name || ' has two values for ' || key
    FROM _metadata JOIN _genomes USING (genome_id) GROUP BY name, key HAVING count(*) > 1
)
ORDER BY fault
