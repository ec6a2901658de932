-- Arithmetic on 64-bit hashes. SQL's numbers do not wrap, so it works in 128 bits and keeps the
-- low 64. `_mixed` is Murmur's last step.

CREATE MACRO _low(x) AS x & 18446744073709551615::UHUGEINT;
CREATE MACRO _times(x, factor) AS _low(x::UHUGEINT * factor::UHUGEINT);
CREATE MACRO _rotated(x, bits) AS _low(x << bits::UHUGEINT) | (x >> (64 - bits)::UHUGEINT);
CREATE MACRO _folded(x) AS xor(x, x >> 33::UHUGEINT);
CREATE MACRO _mixed(x) AS
    _folded(_times(_folded(_times(_folded(x), 18397679294719823053)), 14181476777654086739));
