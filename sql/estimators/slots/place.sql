-- Two columns for a row `hash` of a method with slots: its slot, and the share of the slot that
-- lies before it. The depth of a fingerprint means nothing.
CASE form
    WHEN 'registers' THEN (hash >> 6)::INTEGER
    WHEN 'fingerprints' THEN (hash >> bits::UBIGINT)::INTEGER
    ELSE ((hash::HUGEINT * slots) >> 64)::INTEGER
END AS slot,
CASE form
    WHEN 'registers' THEN pow(0.5, hash & 63)
    ELSE _times(hash, slots) / pow(2, 64)
END AS depth
