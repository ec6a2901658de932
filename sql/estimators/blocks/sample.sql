-- Deals the hashes into 64 blocks at random, and alike in every sketch.
-- In:  _item_hashes(item, hash). Out: (item, hash, part, weight).
--
-- The remainder by a large prime depends on every bit, whichever of them a method selects by.
SELECT item, hash, ((hash % 4294967291) & 63)::INTEGER AS part, 1 AS weight FROM _item_hashes
