// Counts the ones on a program's ends, over a range of all vectors or over random ones.
// `sets/program.py` says what the figures are.
#pragma once

#include "netlists/program.hpp"

namespace symals {

// Some ends in a row, as the bits of a number, the lowest first.
struct Tallied {
    unsigned bits;
    bool is_squared;
};

struct Sums {
    // By bit; and for the square, by the sum of the positions of two different bits.
    std::vector<Word> ones, pairs;
    std::vector<bool> largest;
};

class Tally {
public:
    // So many inputs vary within a chunk.
    static constexpr unsigned INNER_INPUTS = 10;

    // The ends are the numbers in turn, and last a wire on which examples are sought.
    Tally(const Program& program, std::vector<Tallied> numbers, std::size_t most_examples)
        : program_(program),
          numbers_(std::move(numbers)),
          most_examples_(most_examples),
          slots_(program.new_slots()) {
        std::size_t ends = 1;
        for (const Tallied& number : numbers_) {
            sums.push_back({std::vector<Word>(number.bits), std::vector<Word>(2 * number.bits),
                            std::vector<bool>(number.bits)});
            planes_.resize(std::max<std::size_t>(planes_.size(), number.bits));
            ends += number.bits;
        }
        if (ends != program.ends()) throw std::invalid_argument("the numbers do not fit the ends");
    }

    // The vectors are counted through, with `order[k]` as the input that is bit k of the count.
    // The program's paces must be those positions, less the inner ones.
    void add_range(const std::vector<unsigned>& order, Word first_chunk, Word chunks) {
        const auto is_stray = [&](unsigned input) { return input >= program_.inputs; };
        if (order.size() < INNER_INPUTS || order.size() > INNER_INPUTS + WORD_BITS - 1 ||
            std::any_of(order.begin(), order.end(), is_stray))
            throw std::invalid_argument("the order does not fit");
        for (unsigned k = 0; k < INNER_INPUTS; ++k) {
            Chunk& chunk = slots_[order[k] + 1] = Chunk{};
            for (unsigned v = 0; v < CHUNK_WORDS * WORD_BITS; ++v)
                chunk.words[v / WORD_BITS] |= Word{v >> k & 1} << v % WORD_BITS;
        }
        with_registers(program_.register_bytes, [&](auto bits) INLINED {
            using Bits = decltype(bits);
            for (Word count = first_chunk; count < first_chunk + chunks; ++count) {
                const unsigned pace = count == first_chunk ? ~0u : lowest_bit(count);
                for (unsigned k = 0; k <= pace && INNER_INPUTS + k < order.size(); ++k)
                    Bits().inverted_if(count >> k & 1).store(slots_[order[INNER_INPUTS + k] + 1]);
                program_.run<Bits>(slots_.data(), pace);
                add_chunk<Bits>();
            }
        });
    }

    void add_random(const std::vector<Chance>& chances, Word seed, Word chunks) {
        if (chances.size() != program_.inputs)
            throw std::invalid_argument("the chances do not fit");
        Dice dice(seed, {});
        with_registers(program_.register_bytes, [&](auto bits) INLINED {
            for (Word count = 0; count < chunks; ++count) {
                for (unsigned i = 0; i < program_.inputs; ++i)
                    draw(chances[i], dice, slots_[i + 1]);
                program_.run<decltype(bits)>(slots_.data());
                add_chunk<decltype(bits)>();
            }
        });
    }

    std::vector<Sums> sums;
    // For each, the inputs that are 1.
    std::vector<Positions> examples;

private:
    template <typename Bits>
    INLINED void add_chunk() {
        std::size_t end = 0;
        for (std::size_t n = 0; n < numbers_.size(); end += numbers_[n++].bits) {
            std::size_t used = numbers_[n].bits;
            while (used > 0 && !program_.end<Bits>(slots_.data(), end + used - 1).any()) --used;
            for (std::size_t k = 0; k < used; ++k) {
                program_.end<Bits>(slots_.data(), end + k).store(planes_[k]);
                sums[n].ones[k] += count_ones(planes_[k]);
            }
            for (std::size_t k = 1; k < used && numbers_[n].is_squared; ++k) {
                for (std::size_t j = 0; j < k; ++j)
                    sums[n].pairs[j + k] += count_both(planes_[j], planes_[k]);
            }
            if (used > 0) raise_largest<Bits>(sums[n].largest, used);
        }
        if (examples.size() < most_examples_) {
            const Bits sought = program_.end<Bits>(slots_.data(), end);
            if (sought.any()) {
                Chunk found;
                sought.store(found);
                add_examples(found);
            }
        }
    }

    template <typename Bits>
    INLINED void raise_largest(std::vector<bool>& largest, std::size_t used) {
        Bits reaching = ~Bits();
        bool is_greater = false;
        for (std::size_t k = largest.size(); k-- > 0;) {
            const bool has_bit = k < used && (reaching & planes_[k]).any();
            if (largest[k] && !has_bit && !is_greater) return;
            is_greater |= has_bit && !largest[k];
            largest[k] = has_bit;
            if (has_bit) reaching &= planes_[k];
        }
    }

    void add_examples(const Chunk& found) {
        for (unsigned w = 0; w < CHUNK_WORDS; ++w) {
            for (Word rest = found.words[w]; rest && examples.size() < most_examples_;
                 rest &= rest - 1) {
                Positions& ones = examples.emplace_back();
                for (unsigned i = 0; i < program_.inputs; ++i) {
                    if (slots_[i + 1].words[w] >> lowest_bit(rest) & 1) ones.push_back(i);
                }
            }
        }
    }

    const Program& program_;
    const std::vector<Tallied> numbers_;
    const std::size_t most_examples_;
    std::vector<Chunk> slots_, planes_;
};

}  // namespace symals
