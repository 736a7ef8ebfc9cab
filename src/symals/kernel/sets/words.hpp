// Arithmetic on words whose bits are sets, lowest first. `sets/algebra.py` defines each query.
#pragma once

#include "sets/space.hpp"

namespace symals {

using SetWord = std::vector<const Set*>;

// The bits of the distance, and after them the vectors on which `actual` is the smaller word.
inline std::vector<Set> distance(Space& space, const SetWord& actual, const SetWord& differing) {
    std::vector<Set> bits;
    bits.reserve(actual.size() + 1);
    Set not_smaller = space.complement(space.empty());
    for (std::size_t k = 0; k < actual.size(); ++k) {
        not_smaller = space.choose(*differing[k], *actual[k], not_smaller);
    }
    Set borrow = space.empty();
    for (std::size_t k = 0; k < actual.size(); ++k) {
        bits.push_back(space.differ(*differing[k], borrow));
        if (k + 1 < actual.size()) {
            borrow = space.choose(*differing[k], space.differ(*actual[k], not_smaller), borrow);
        }
    }
    bits.push_back(space.complement(not_smaller));
    return bits;
}

// For each part, the sum of the word's values on its vectors in `within`, each times its weight.
inline std::vector<Number> sums_of_word(Space& space, Measure& measure,
                                        const std::vector<Positions>& parts, const SetWord& word,
                                        const Set& within) {
    std::vector<Number> sums(parts.size());
    for (std::size_t k = 0; k < word.size(); ++k) {
        if (space.meets({}, *word[k], within)) measure.add_each(parts, *word[k], within, k, sums);
    }
    return sums;
}

}  // namespace symals
