// The plain values that all of the kernel shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace symals {

using Word = std::uint64_t;
constexpr unsigned WORD_BITS = 64;

// The positions of the set bits of a Python mask, rising. For an input part these are its
// literals: 2 * i + v says that input i equals v.
using Positions = std::vector<unsigned>;

// A natural number, lowest word first.
using Number = std::vector<Word>;

inline unsigned lowest_bit(Word word) { return static_cast<unsigned>(__builtin_ctzll(word)); }

inline unsigned count_bits(Word word) { return static_cast<unsigned>(__builtin_popcountll(word)); }

inline void append_positions(Word word, std::size_t offset, Positions& found) {
    for (; word; word &= word - 1)
        found.push_back(static_cast<unsigned>(offset) + lowest_bit(word));
}

inline bool is_less(const Number& first, const Number& second) {
    for (std::size_t k = first.size() > second.size() ? first.size() : second.size(); k-- > 0;) {
        const Word left = k < first.size() ? first[k] : 0;
        const Word right = k < second.size() ? second[k] : 0;
        if (left != right) return left < right;
    }
    return false;
}

// total += value * 2**shift
inline void add_shifted(Number& total, Word value, std::size_t shift) {
    __uint128_t carry = __uint128_t{value} << shift % WORD_BITS;
    for (std::size_t k = shift / WORD_BITS; carry != 0; ++k) {
        if (k >= total.size()) total.resize(k + 1);
        carry += total[k];
        total[k] = static_cast<Word>(carry);
        carry >>= WORD_BITS;
    }
}

inline Number sum(Number first, const Number& second) {
    for (std::size_t k = 0; k < second.size(); ++k) add_shifted(first, second[k], k * WORD_BITS);
    return first;
}

}  // namespace symals
