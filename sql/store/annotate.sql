-- In:  _facts(name, key, value). Sets each value, or deletes it if it is empty.
DELETE FROM _metadata m
USING _facts f JOIN _genomes g USING (name)
WHERE m.genome_id = g.genome_id AND m.key = f.key;

INSERT INTO _metadata
SELECT genome_id, key, value FROM _facts JOIN _genomes USING (name) WHERE value <> '';
