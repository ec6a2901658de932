-- In:  _item_hashes(item, hash), _items(item, form, slots, bits), and the number of {{parts}}.
-- Out: (item, hash, slot, depth, part).
SELECT *, slot % {{parts}} AS part
FROM (SELECT item, hash, {{estimators/slots/place}} FROM _item_hashes JOIN _items USING (item))
