-- In:  _true_sketches and _true_gaps: the rows that some sketches' hashes give.
-- Out: the keys of those for which the database has others.
WITH _stored_gaps AS (FROM _gaps SEMI JOIN _true_sketches USING (sketch_id))
SELECT sketch_id
FROM _true_sketches t JOIN _sketches s USING (sketch_id)
WHERE t.inside <> s.inside OR t.checksum <> s.checksum OR nullif(t.total, -1) IS DISTINCT FROM s.total
    OR abs(t.share - s.share) > 1e-12 * t.share
UNION
SELECT sketch_id
FROM ((FROM _true_gaps EXCEPT ALL FROM _stored_gaps) UNION ALL (FROM _stored_gaps EXCEPT ALL FROM _true_gaps))
