// What a bound sums over vectors, as `model/bounds.py` declares it.
#pragma once

namespace symals {

enum Quantity : unsigned { ANY_WRONG, WRONG_OUTPUTS, DISTANCE };

struct Total {
    unsigned quantity;
    // Which word a distance is of.
    unsigned word;
    // A signed loss is negative where the word is too small.
    bool is_squared, is_relative, is_signed;
    double allowed;
};

}  // namespace symals
