-- MurmurHash3_x64_128 of hexadecimal text, as in sketches/hash_kernel.py.
-- A list of one value and a lambda stand for a variable.

CREATE MACRO _first_word(x) AS
    _times(_rotated(_times(x, 9782798678568883157), 31), 5545529020109919103);
CREATE MACRO _second_word(x) AS
    _times(_rotated(_times(x, 5545529020109919103), 33), 9782798678568883157);
CREATE MACRO _stirred(h, word, bits, other, constant) AS
    _low((_rotated(xor(h, word), bits) + other) * 5::UHUGEINT + constant::UHUGEINT);

-- The little-endian word at a byte of hexadecimal text, which is padded with zeros.
CREATE MACRO _word_at(digits, byte) AS regexp_replace(
    rpad(substring(digits, 2 * byte + 1, 16), 16, '0'),
    '(..)(..)(..)(..)(..)(..)(..)(..)', '0x\8\7\6\5\4\3\2\1'
)::UBIGINT;

CREATE MACRO _murmur_blocks(digits, seed) AS list_reduce(
    [[seed::UHUGEINT, seed::UHUGEINT]] || list_transform(
        range(0, length(digits) // 2 - 15, 16),
        lambda _at: [_first_word(_word_at(digits, _at)), _second_word(_word_at(digits, _at + 8))]
    ),
    lambda _h, _w: [
        _stirred(_h[1], _w[1], 27, _h[2], 1390208809),
        _stirred(_h[2], _w[2], 31, _stirred(_h[1], _w[1], 27, _h[2], 1390208809), 944331445)
    ]
);

CREATE MACRO _murmur_tail(state, digits, bytes) AS [
    xor(xor(state[1], _first_word(_word_at(digits, bytes // 16 * 16))), bytes::UHUGEINT),
    xor(xor(state[2], _second_word(_word_at(digits, bytes // 16 * 16 + 8))), bytes::UHUGEINT)
];

CREATE MACRO _murmur(digits, seed) AS list_transform(
    list_transform(
        [_murmur_blocks(digits, seed)],
        lambda _state: _murmur_tail(_state, digits, length(digits) // 2)
    ),
    lambda _end: _low(
        _mixed(_low(_end[1] + _end[2])) + _mixed(_low(_end[1] + _end[2] + _end[2]))
    )::UBIGINT
)[1];
