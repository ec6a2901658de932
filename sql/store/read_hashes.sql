-- In:  $ids, a list of sketch keys from $first to $last. Out: their rows, in no promised order.
SELECT sketch_id, hash, abundance
FROM _hashes
WHERE sketch_id BETWEEN $first AND $last AND sketch_id IN (SELECT unnest($ids))
