// A table of recent results of a walk over two BDDs. A new entry replaces what was in its place.
#pragma once

#include <algorithm>

#include "types.hpp"

namespace symals {

class Memo {
public:
    // Tags that differ by a multiple of this share their places. So a new cube's results replace
    // the last one's, in lines that the processor still has at hand.
    static constexpr Word KINDS = 8;

    // Each result is `width` words.
    Memo(std::size_t width, std::size_t memory) : stride_(KEY_WORDS + width) {
        while ((sizeof(Word) * stride_ << most_bits_) <= memory / 2) ++most_bits_;
        words_.resize(stride_ << bits_);
    }

    // The tag, which is never 0, says which operation it was and under what conditions.
    const Word* find(Word first, Word second, Word tag) const {
        const Word* entry = &words_[place(first, second, tag)];
        return entry[0] == first && entry[1] == second && entry[2] == tag ? entry + KEY_WORDS
                                                                          : nullptr;
    }

    // Where to write the result.
    Word* store(Word first, Word second, Word tag) {
        if (++stored_ >> bits_ && bits_ < most_bits_) grow();
        Word* entry = &words_[place(first, second, tag)];
        entry[0] = first;
        entry[1] = second;
        entry[2] = tag;
        return entry + KEY_WORDS;
    }

    // A large table misses the processor's caches. So beyond a size that suits them, it grows only
    // for a single walk that fills it, which would otherwise repeat its own work without bound.
    void start_walk() {
        if (bits_ >= ROOMY_BITS) stored_ = 0;
    }

private:
    static constexpr std::size_t KEY_WORDS = 3;
    static constexpr unsigned FIRST_BITS = 8, ROOMY_BITS = 16;

    std::size_t place(Word first, Word second, Word tag) const {
        const Word mixed = (first * 0x9E3779B97F4A7C15 ^ second ^ tag % KINDS) * 0xC2B2AE3D27D4EB4F;
        return (mixed >> (WORD_BITS - bits_)) * stride_;
    }

    void grow() {
        std::vector<Word> old(stride_ << (bits_ + 1));
        old.swap(words_);
        ++bits_;
        for (const Word* entry = old.data(); entry != old.data() + old.size(); entry += stride_) {
            if (entry[2] != 0)
                std::copy_n(entry, stride_, &words_[place(entry[0], entry[1], entry[2])]);
        }
    }

    const std::size_t stride_;
    unsigned bits_ = FIRST_BITS, most_bits_ = FIRST_BITS;
    std::size_t stored_ = 0;
    std::vector<Word> words_;
};

}  // namespace symals
