-- In:  _dropped(genome_id). Deletes those genomes and their sketches, but not their metadata.
DELETE FROM _hashes
WHERE sketch_id IN (SELECT sketch_id FROM _sketches SEMI JOIN _dropped USING (genome_id));

DELETE FROM _gaps
WHERE sketch_id IN (SELECT sketch_id FROM _sketches SEMI JOIN _dropped USING (genome_id));

DELETE FROM _sketches WHERE genome_id IN (FROM _dropped);

DELETE FROM _genomes WHERE genome_id IN (FROM _dropped);
