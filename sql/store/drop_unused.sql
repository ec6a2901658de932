-- Deletes the metadata and the methods that no genome has any longer.
DELETE FROM _metadata WHERE genome_id NOT IN (SELECT genome_id FROM _genomes);

DELETE FROM _methods WHERE method_id NOT IN (SELECT method_id FROM _sketches);

DELETE FROM _method_buckets WHERE method_id NOT IN (SELECT method_id FROM _methods);
