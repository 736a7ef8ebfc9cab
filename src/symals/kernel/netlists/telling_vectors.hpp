// A few vectors that tell what changing one node would cost.
//
// Most vectors say nothing about a node: it is 0 on nearly all, or a flip does not reach an output.
// So up to 64 are taken of each of four kinds, and only the nodes that are asked for are simulated.
#pragma once

#include <array>
#include <limits>

#include "netlists/simulation.hpp"

namespace symals {

// A value on each telling vector. The words are: where a flip is dearer and the node is 0, or 1;
// and where a flip is cheaper and the node is 0, or 1.
struct Signature {
    Word words[4];

    Signature() : words{} {}
    Signature(Word a, Word b, Word c, Word d) : words{a, b, c, d} {}

    Signature operator&(const Signature& other) const {
        return {words[0] & other.words[0], words[1] & other.words[1], words[2] & other.words[2],
                words[3] & other.words[3]};
    }
    Signature operator^(const Signature& other) const {
        return {words[0] ^ other.words[0], words[1] ^ other.words[1], words[2] ^ other.words[2],
                words[3] ^ other.words[3]};
    }
    Signature operator|(const Signature& other) const { return *this ^ other ^ (*this & other); }
    Signature operator~() const { return inverted_if(true); }
    Signature inverted_if(bool inverts) const {
        const Word mask = -Word{inverts};
        return *this ^ Signature(mask, mask, mask, mask);
    }
    Signature choose(const Signature& inside, const Signature& outside) const {
        return outside ^ (*this & (inside ^ outside));
    }
    bool any() const { return (words[0] | words[1] | words[2] | words[3]) != 0; }
};

// The signature of the flipped node itself.
inline const Signature OWN_SIGNATURE(0, ~Word{0}, 0, ~Word{0});
// The vectors on which a flip is cheaper.
inline const Signature MENDED(0, 0, ~Word{0}, ~Word{0});

// Whether some of these vectors are better off with 0, and others with 1.
inline bool is_confused(const Signature& vectors) {
    return (vectors.words[0] | vectors.words[3]) && (vectors.words[1] | vectors.words[2]);
}

template <typename Node>
class TellingVectors {
public:
    TellingVectors(const Graph<Node>& graph, Simulation<Node>& simulation)
        : graph_(graph),
          simulation_(simulation),
          row_words_((graph.first_output - 1 + WORD_BITS - 1) / WORD_BITS),
          rows_(simulation.chunks * CHUNK_WORDS * WORD_BITS * row_words_),
          signatures_(graph.capacity),
          choices_(graph.capacity) {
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
        choices_[0] = ++choice_;
        evaluated = 0;
    }

    // Works out a node's signature, and those of all that it reads.
    void prepare(unsigned root) {
        for (pending_.assign(1, root); !pending_.empty();) {
            const unsigned own = pending_.back();
            const std::size_t waiting = pending_.size();
            if (choices_[own] != choice_ && own < graph_.first_output)
                load_inputs((own - 1) / WORD_BITS);
            if (choices_[own] != choice_) {
                const Node& node = graph_.nodes[own];
                for (unsigned k = 0; k < node.count; ++k) {
                    if (choices_[node.fanins[k] / 2] != choice_)
                        pending_.push_back(node.fanins[k] / 2);
                }
                if (pending_.size() > waiting) continue;
                prepare_as(own, node);
                choices_[own] = choice_;
            }
            pending_.pop_back();
        }
    }

    // For a node that is not in the graph yet. Its fanins must be prepared.
    void prepare_as(unsigned own, const Node& node) {
        signatures_[own] = node.template value<Signature>([&](Wire wire) { return of(wire); });
        ++evaluated;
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

    // What it costs to give these vectors one value, beyond giving each its better one.
    double regret(const Signature& vectors) const {
        const Word* words = vectors.words;
        const auto cost = [&](unsigned dearer, unsigned cheaper) {
            if (words[dearer] & forbidden_.words[dearer]) return FORBIDDING;
            return worths_[dearer] * static_cast<int>(count_bits(words[dearer])) -
                   worths_[cheaper] * static_cast<int>(count_bits(words[cheaper]));
        };
        return std::min(cost(0, 3), cost(1, 2));
    }

    // The bits that stand for a vector.
    Signature present;
    // Of the energy, on one vector where a flip is dearer.
    double typical_rise;
    // How many nodes have been prepared for the present vectors.
    std::size_t evaluated = 0;

private:
    using Square = std::array<Word, WORD_BITS>;

    struct Group {
        std::array<unsigned, WORD_BITS> vectors;
        unsigned taken;
        long seen;
        Counts rises;
    };

    // The regret of a group in which either value breaks a limit.
    static constexpr double FORBIDDING = 1e4;
    // Chunks are searched until they gave so many vectors on which a flip is dearer, or are so
    // many.
    static constexpr unsigned ENOUGH = 40, MOST_CHUNKS = 64;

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
        const std::size_t most = std::min<std::size_t>(simulation_.chunks, MOST_CHUNKS);
        for (; scanned < most && groups_[side].taken < ENOUGH; ++scanned) {
            const std::size_t c = (start + scanned) % simulation_.chunks;
            const auto own = Registers<16>(simulation_.value(c, node)).inverted_if(side == 0);
            if (!own.any()) continue;
            const auto& effect = simulation_.effect(c);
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
        group.seen += count_ones(found);
        simulation_.add_rises(c, found, group.rises);
        for (unsigned w = 0; w < CHUNK_WORDS && group.taken < WORD_BITS; ++w) {
            for (Word rest = found.words[w]; rest && group.taken < WORD_BITS; rest &= rest - 1) {
                const unsigned bit = lowest_bit(rest);
                forbidden_.words[g] |= (forbidden.words[w] >> bit & 1) << group.taken;
                group.vectors[group.taken++] = (c * CHUNK_WORDS + w) * WORD_BITS + bit;
            }
        }
    }

    void load_inputs(std::size_t part) {
        for (unsigned g = 0; g < 4; ++g) {
            if (groups_[g].taken == 0) continue;
            Square square{};
            for (unsigned k = 0; k < groups_[g].taken; ++k)
                square[k] = rows_[groups_[g].vectors[k] * row_words_ + part];
            transpose(square);
            for (unsigned i = 0; i < inputs_in(part); ++i)
                signatures_[1 + part * WORD_BITS + i].words[g] = square[i];
        }
        std::fill_n(&choices_[1 + part * WORD_BITS], inputs_in(part), choice_);
        evaluated += WORD_BITS;
    }

    const Graph<Node>& graph_;
    Simulation<Node>& simulation_;
    const std::size_t row_words_;
    // The inputs of each vector.
    std::vector<Word> rows_;
    std::vector<Signature> signatures_;
    // By node: for which choice of vectors its signature holds.
    std::vector<std::size_t> choices_;
    std::size_t choice_ = 0;
    std::vector<unsigned> pending_;
    Group groups_[4];
    double worths_[4];
    Signature forbidden_;
};

}  // namespace symals
