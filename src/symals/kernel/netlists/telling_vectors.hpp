// A few vectors that tell what changing one node would cost. `multi_level/telling.py` defines them.
#pragma once

#include <array>
#include <limits>

#include "netlists/simulation.hpp"

namespace symals {

// A value on each telling vector. The words are: where a flip is dearer and the node is 0, or 1;
// and where a flip is cheaper and the node is 0, or 1.
struct Signature {
    Word words[4];

    Signature operator&(const Signature& other) const {
        return {{words[0] & other.words[0], words[1] & other.words[1], words[2] & other.words[2],
                 words[3] & other.words[3]}};
    }
    Signature operator^(const Signature& other) const {
        return {{words[0] ^ other.words[0], words[1] ^ other.words[1], words[2] ^ other.words[2],
                 words[3] ^ other.words[3]}};
    }
    Signature inverted_if(bool inverts) const {
        const Word mask = -Word{inverts};
        return *this ^ Signature {
            { mask, mask, mask, mask }
        };
    }
};

inline double priced(const Counts& counts, const std::vector<double>& prices) {
    double found = 0;
    for (std::size_t t = 0; t < counts.size(); ++t) found += prices[t] * value_of(counts[t]);
    return found;
}

inline void clear(Counts& counts) {
    for (auto& planes : counts) std::fill(planes.begin(), planes.end(), 0);
}

class TellingVectors {
public:
    TellingVectors(const GateGraph& graph, Simulation& simulation)
        : graph_(graph),
          simulation_(simulation),
          row_words_((graph.first_output - 1 + WORD_BITS - 1) / WORD_BITS),
          rows_(simulation.chunks * CHUNK_WORDS * WORD_BITS * row_words_),
          signatures_(graph.capacity) {
        for (Group& group : groups_) group.rises = simulation.totals;
        for (std::size_t w = 0; w < simulation.chunks * CHUNK_WORDS; ++w) {
            for (std::size_t part = 0; part < row_words_; ++part) {
                Square square{};
                for (unsigned i = 0; i < inputs_in(part); ++i) {
                    const unsigned node = 1 + part * WORD_BITS + i;
                    square[i] = simulation.value(w / CHUNK_WORDS, node).words[w % CHUNK_WORDS];
                }
                transpose(square);
                for (unsigned k = 0; k < WORD_BITS; ++k)
                    rows_[(w * WORD_BITS + k) * row_words_ + part] = square[k];
            }
        }
    }

    // For the node that the simulation has flipped. The search starts at a chunk.
    void choose(unsigned node, std::size_t start, const std::vector<double>& prices) {
        present = forbidden_ = {};
        typical_rise = 0;
        for (unsigned side = 0; side < 2; ++side) {
            const double scale = static_cast<double>(simulation_.chunks) / scan(node, side, start);
            for (const unsigned g : {side, side + 2}) {
                const Group& group = groups_[g];
                const double rise = group.taken ? priced(group.rises, prices) : 0;
                worths_[g] = group.taken ? rise * scale / group.taken : 0;
                present.words[g] = group.taken ? ~Word{0} >> (WORD_BITS - group.taken) : 0;
                if (g < 2 && group.taken) typical_rise = std::max(typical_rise, rise / group.seen);
            }
        }
        simulate();
    }

    Signature of(Wire wire) const { return signatures_[wire / 2].inverted_if(wire % 2); }

    // About what the energy would rise by if the node were flipped on these vectors and their like.
    double rise(const Signature& flipped) const {
        const Word* words = flipped.words;
        if ((words[0] & forbidden_.words[0]) | (words[1] & forbidden_.words[1]))
            return std::numeric_limits<double>::infinity();
        const auto part = [&](unsigned g) {
            return worths_[g] * static_cast<int>(count_bits(words[g]));
        };
        return (part(0) + part(1)) + (part(2) + part(3));
    }

    // The node itself.
    static constexpr Signature OWN{{0, ~Word{0}, 0, ~Word{0}}};
    // The bits that stand for a vector.
    Signature present;
    // Of the energy, on one vector where a flip is dearer.
    double typical_rise;

private:
    using Square = std::array<Word, WORD_BITS>;

    struct Group {
        std::array<unsigned, WORD_BITS> vectors;
        unsigned taken;
        long seen;
        Counts rises;
    };

    static constexpr unsigned ENOUGH = 40;

    unsigned inputs_in(std::size_t part) const {
        return std::min<std::size_t>(WORD_BITS, graph_.first_output - 1 - part * WORD_BITS);
    }

    template <unsigned WIDTH = WORD_BITS / 2>
    static void transpose(Square& square) {
        constexpr Word low = ~Word{0} / ((Word{1} << WIDTH) + 1);
        for (unsigned block = 0; block < WORD_BITS; block += 2 * WIDTH) {
            for (unsigned k = block; k < block + WIDTH; ++k) {
                const Word swapped = (square[k] >> WIDTH ^ square[k + WIDTH]) & low;
                square[k] ^= swapped << WIDTH;
                square[k + WIDTH] ^= swapped;
            }
        }
        if constexpr (WIDTH > 1) transpose<WIDTH / 2>(square);
    }

    // Fills both groups in which the node has one value. Returns how many chunks that took.
    std::size_t scan(unsigned node, unsigned side, std::size_t start) {
        for (const unsigned g : {side, side + 2}) {
            groups_[g].taken = groups_[g].seen = 0;
            clear(groups_[g].rises);
        }
        std::size_t scanned = 0;
        for (; scanned < simulation_.chunks && groups_[side].taken < ENOUGH; ++scanned) {
            const std::size_t c = (start + scanned) % simulation_.chunks;
            const auto own = Registers<16>(simulation_.value(c, node)).inverted_if(side == 0);
            if (!own.any()) continue;
            const Simulation::Effect& effect = simulation_.effect(c);
            take(side, c, own & effect.dearer, effect.forbidden);
            take(side + 2, c, own & effect.cheaper, effect.forbidden);
        }
        return scanned;
    }

    void take(unsigned g, std::size_t c, const Registers<16>& vectors, const Chunk& forbidden) {
        if (!vectors.any()) return;
        Group& group = groups_[g];
        Chunk found;
        vectors.store(found);
        group.seen += count_both(found, found);
        simulation_.add_rises(c, found, group.rises);
        for (unsigned w = 0; w < CHUNK_WORDS && group.taken < WORD_BITS; ++w) {
            for (Word rest = found.words[w]; rest && group.taken < WORD_BITS; rest &= rest - 1) {
                const unsigned bit = lowest_bit(rest);
                forbidden_.words[g] |= (forbidden.words[w] >> bit & 1) << group.taken;
                group.vectors[group.taken++] = (c * CHUNK_WORDS + w) * WORD_BITS + bit;
            }
        }
    }

    void simulate() {
        for (unsigned g = 0; g < 4; ++g) {
            for (std::size_t part = 0; groups_[g].taken > 0 && part < row_words_; ++part) {
                Square square{};
                for (unsigned k = 0; k < groups_[g].taken; ++k)
                    square[k] = rows_[groups_[g].vectors[k] * row_words_ + part];
                transpose(square);
                for (unsigned i = 0; i < inputs_in(part); ++i)
                    signatures_[1 + part * WORD_BITS + i].words[g] = square[i];
            }
        }
        for (const unsigned node : graph_.order) {
            const BinaryGate& gate = graph_.gates[node];
            const Signature first = of(gate.first), second = of(gate.second);
            signatures_[node] = gate.is_xor ? first ^ second : first & second;
        }
    }

    const GateGraph& graph_;
    Simulation& simulation_;
    const std::size_t row_words_;
    // The inputs of each vector.
    std::vector<Word> rows_;
    std::vector<Signature> signatures_;
    Group groups_[4];
    double worths_[4];
    Signature forbidden_;
};

}  // namespace symals
