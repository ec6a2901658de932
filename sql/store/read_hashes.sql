-- In:  _keys(sketch_id), from $first to $last. Out: their rows, in no promised order.
SELECT {{columns}} FROM _hashes SEMI JOIN _keys USING (sketch_id) WHERE sketch_id BETWEEN $first AND $last
