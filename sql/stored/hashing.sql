-- The hash of an item or a k-mer, as the view `hashes` has it.

CREATE MACRO item_hash(item, seed := 42) AS
CASE WHEN item IS NOT NULL THEN _murmur(hex(encode(item::VARCHAR)), seed) END;

CREATE MACRO _strand(bases, canonical) AS CASE
    WHEN NOT regexp_full_match(bases, '[ACGT]+') THEN NULL
    WHEN canonical THEN least(bases, reverse(translate(bases, 'ACGT', 'TGCA')))
    ELSE bases
END;

-- NULL for a k-mer with an unknown base, which no sketch holds.
CREATE MACRO kmer_hash(kmer, seed := 42, canonical := true) AS list_transform(
    [_strand(replace(upper(kmer), 'U', 'T'), canonical)], lambda _kmer: item_hash(_kmer, seed := seed)
)[1];
