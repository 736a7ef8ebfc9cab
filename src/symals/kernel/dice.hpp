// Random numbers that are the same on any processor: Vigna's SplitMix64.
#pragma once

#include <utility>

#include "types.hpp"

namespace symals {

class Dice {
public:
    Dice() = default;
    Dice(Word seed, std::vector<double> noises) : state_(seed), noises_(std::move(noises)) {}

    Word word() {
        Word mixed = state_ += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
        return mixed ^ mixed >> 31;
    }
    unsigned below(std::size_t count) {
        return static_cast<unsigned>((word() >> 32) * count >> 32);
    }
    double noise() { return noises_[below(noises_.size())]; }

private:
    Word state_ = 0;
    std::vector<double> noises_;
};

}  // namespace symals
