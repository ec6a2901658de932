-- In:  _facts(name, key, value). Sets each value, or deletes it if it is empty. A key that is
--      stored keeps its spelling.
CREATE OR REPLACE TEMPORARY TABLE _changes AS
SELECT genome_id, coalesce(spelling, f.key) AS key, value
FROM _facts f
JOIN _genomes USING (name)
LEFT JOIN (SELECT DISTINCT key AS spelling FROM _metadata) ON spelling = f.key;

DELETE FROM _metadata m USING _changes c WHERE m.genome_id = c.genome_id AND m.key = c.key;

INSERT INTO _metadata FROM _changes WHERE value <> '';
