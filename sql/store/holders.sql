-- In:  _sought(hash). Out: the sketches that hold any of them.
SELECT DISTINCT sketch_id FROM _hashes SEMI JOIN _sought USING (hash)
