// A netlist's values and losses on a sample, and what they would be if one node were flipped.
// `multi_level/simulation.py` defines them. Here each chunk is worked out when it is first needed.
#pragma once

#include <cmath>

#include "netlists/chunks.hpp"
#include "netlists/gate_graph.hpp"
#include "loss.hpp"

namespace symals {

// One bit for each vector.
using Mask = std::vector<Word>;

struct NetSample {
    std::size_t chunks;
    std::vector<Mask> inputs, ones, cares, exact;
    // The outputs that make the word, its lowest bit first.
    std::vector<unsigned> word;
    bool is_signed;
    std::vector<Total> totals;
    // By total: the planes of the whole number that a vector's loss is multiplied by.
    std::vector<std::vector<Mask>> factors;
};

// A gate of a wire and of `inner`, which is a gate of two more. An AND with TRUE is no gate.
struct Replacement {
    Wire first;
    bool is_xor, is_inverted;
    BinaryGate inner;
    bool is_inner_inverted;
};

// By total and plane: a number of vectors.
using Counts = std::vector<std::vector<long>>;

inline double value_of(const std::vector<long>& counts) {
    double found = 0;
    for (std::size_t k = counts.size(); k-- > 0;) found = 2 * found + counts[k];
    return found;
}

class Simulation {
public:
    // What flipping the node does to the vectors of one chunk.
    struct Effect {
        Chunk dearer, cheaper, forbidden;
    };

    Simulation(const NetSample& sample, const GateGraph& graph, unsigned register_bytes)
        : chunks(sample.chunks),
          graph_(graph),
          bytes_(std::min(register_bytes, widest_registers())),
          outputs_(graph.first_gate - graph.first_output),
          word_(sample.word),
          is_signed_(sample.is_signed),
          kinds_(sample.totals),
          parts_(chunks),
          places_(graph.capacity) {
        check(sample);
        std::size_t count_planes = 1, widest = 1;
        while (outputs_ >> count_planes) ++count_planes;
        for (std::size_t t = 0; t < kinds_.size(); ++t) {
            const std::size_t own[] = {1, count_planes, word_.size()};
            totals.emplace_back(own[kinds_[t].quantity] * (1 + kinds_[t].is_squared) +
                                sample.factors[t].size());
            widest = std::max(widest, totals.back().size());
            if (kinds_[t].quantity == WRONG_OUTPUTS) wrong_count_.resize(count_planes);
        }
        wrong_.resize(outputs_);
        distance_.resize(word_.size());
        square_.resize(widest);
        for (std::size_t c = 0; c < chunks; ++c) load(sample, c);
        for (const unsigned node : graph.order) evaluate(node);
        for (unsigned node = graph.first_output; node < graph.first_gate; ++node) evaluate(node);
        count_losses();
    }

    const Chunk& value(std::size_t c, unsigned node) const { return parts_[c].values[node]; }

    // Sets a node's values from those of its fanins.
    void evaluate(unsigned node) {
        with_registers(bytes_, [&](auto bits) {
            for (Part& part : parts_) {
                Chunk* values = part.values.data();
                gate_value<decltype(bits)>(graph_.gates[node], values).store(values[node]);
            }
        });
    }

    // The distance that no vector may exceed, its lowest bit first; empty if there is none.
    void set_limit(const std::vector<bool>& limit) {
        if (!limit.empty() && limit.size() != word_.size())
            throw std::invalid_argument("the limit does not fit the word");
        limit_ = limit;
    }

    // `fanout` has the nodes that depend on `node`, in order.
    void flip(unsigned node, const std::vector<unsigned>& fanout) {
        for (const unsigned moved : moved_) places_[moved] = moved;
        moved_.assign(1, node);
        moved_.insert(moved_.end(), fanout.begin(), fanout.end());
        for (unsigned k = 0; k < moved_.size(); ++k) places_[moved_[k]] = graph_.capacity + k;
        steps_.assign(1, {TRUE_WIRE, 2 * node + 1, false});
        const auto placed = [&](Wire wire) { return 2 * places_[wire / 2] + wire % 2; };
        for (const unsigned reader : fanout) {
            const BinaryGate& gate = graph_.gates[reader];
            steps_.push_back({placed(gate.first), placed(gate.second), gate.is_xor});
        }
        ++flips_;
        simulated = 0;
    }

    const Effect& effect(std::size_t c) {
        Part& part = parts_[c];
        if (part.flip != flips_) {
            part.flip = flips_;
            ++simulated;
            with_registers(bytes_, [&](auto bits) { simulate<decltype(bits)>(part); });
        }
        return part.effect;
    }

    // Adds what the totals would gain if the node were flipped on some vectors of a chunk.
    void add_rises(std::size_t c, const Chunk& flipped, Counts& rises) {
        effect(c);
        with_registers(bytes_, [&](auto) {
            for (std::size_t t = 0; t < kinds_.size(); ++t) {
                const Planes &now = parts_[c].losses[t], &then = parts_[c].flipped_losses[t];
                for (std::size_t k = 0; k < then.used; ++k)
                    rises[t][k] += count_both(flipped, then.planes[k]);
                for (std::size_t k = 0; k < now.used; ++k)
                    rises[t][k] -= count_both(flipped, now.planes[k]);
            }
        });
    }

    // Where in a chunk the replacement differs from the flipped node. False if nowhere.
    bool differences(std::size_t c, const Replacement& other, Chunk& found) const {
        bool any = false;
        with_registers(bytes_, [&](auto bits) {
            using Bits = decltype(bits);
            const Chunk* values = parts_[c].values.data();
            const Bits first = wire_value<Bits>(other.first, values);
            const Bits second =
                gate_value<Bits>(other.inner, values).inverted_if(other.is_inner_inverted);
            const Bits result = other.is_xor ? first ^ second : first & second;
            const Bits differing = result.inverted_if(other.is_inverted) ^ values[moved_[0]];
            differing.store(found);
            any = differing.any();
        });
        return any;
    }

    // Flips the node for good on some vectors of a chunk.
    void commit(std::size_t c, const Chunk& flipped) {
        effect(c);
        Part& part = parts_[c];
        with_registers(bytes_, [&](auto bits) {
            using Bits = decltype(bits);
            const Bits where = flipped;
            for (const unsigned node : moved_) {
                Chunk& own = part.values[node];
                where.choose(part.values[places_[node]], own).store(own);
                if (graph_.is_output(node)) {
                    const unsigned j = node - graph_.first_output;
                    part.is_wrong[j] = ((Bits(own) ^ part.ones[j]) & part.cares[j]).any();
                }
            }
            for (std::size_t t = 0; t < kinds_.size(); ++t) {
                Planes &now = part.losses[t], &then = part.flipped_losses[t];
                const std::size_t used = std::max(now.used, then.used);
                for (std::size_t k = 0; k < used; ++k)
                    where.choose(then.at<Bits>(k), now.at<Bits>(k)).store(now.planes[k]);
                now.trim<Bits>(used);
            }
        });
    }

    const std::size_t chunks;
    Counts totals;
    // How many chunks the present flip was simulated on.
    std::size_t simulated = 0;

private:
    // A whole number for each vector. Planes from `used` on count as 0, whatever they hold.
    struct Planes {
        std::vector<Chunk> planes;
        std::size_t used = 0;

        template <typename Bits>
        Bits at(std::size_t k) const {
            return k < used ? Bits(planes[k]) : Bits();
        }
        template <typename Bits>
        void trim(std::size_t most) {
            for (used = most; used > 0 && !Bits(planes[used - 1]).any();) --used;
        }
    };

    struct Part {
        // By node; and after those, the flipped values in the order of `moved_`.
        std::vector<Chunk> values;
        std::vector<Chunk> ones, cares, exact;
        std::vector<char> is_wrong;
        std::vector<Planes> factors, losses, flipped_losses;
        Effect effect;
        std::size_t flip = 0;
    };

    void check(const NetSample& sample) const {
        bool fits = chunks > 0 && sample.inputs.size() + 1 == graph_.first_output &&
                    sample.factors.size() == kinds_.size();
        for (const auto* masks : {&sample.ones, &sample.cares, &sample.exact})
            fits &= masks->size() == outputs_;
        for (const unsigned output : word_) fits &= output < outputs_;
        for (const Total& kind : kinds_) fits &= kind.quantity <= DISTANCE;
        if (!fits) throw std::invalid_argument("the sample does not fit the netlist");
    }

    static std::vector<Chunk> slices(const std::vector<Mask>& masks, std::size_t c) {
        std::vector<Chunk> found(masks.size());
        for (std::size_t k = 0; k < masks.size(); ++k) {
            for (std::size_t w = 0; w < CHUNK_WORDS && c * CHUNK_WORDS + w < masks[k].size(); ++w)
                found[k].words[w] = masks[k][c * CHUNK_WORDS + w];
        }
        return found;
    }

    void load(const NetSample& sample, std::size_t c) {
        Part& part = parts_[c];
        part.values.resize(2 * graph_.capacity);
        const std::vector<Chunk> inputs = slices(sample.inputs, c);
        std::copy(inputs.begin(), inputs.end(), part.values.begin() + 1);
        part.ones = slices(sample.ones, c);
        part.cares = slices(sample.cares, c);
        part.exact = slices(sample.exact, c);
        part.is_wrong.assign(outputs_, true);
        for (std::size_t t = 0; t < kinds_.size(); ++t) {
            part.factors.push_back({slices(sample.factors[t], c)});
            part.factors.back().trim<Registers<16>>(sample.factors[t].size());
            part.losses.push_back({std::vector<Chunk>(totals[t].size())});
        }
        part.flipped_losses = part.losses;
    }

    // The constant is flipped with no fanout, which changes no output.
    void count_losses() {
        for (unsigned node = 0; node < graph_.capacity; ++node) places_[node] = node;
        flip(0, {});
        Chunk all;
        (~Registers<16>()).store(all);
        for (std::size_t c = 0; c < chunks; ++c) {
            add_rises(c, all, totals);
            Part& part = parts_[c];
            part.losses = part.flipped_losses;
            for (unsigned j = 0; j < outputs_; ++j)
                part.is_wrong[j] = Registers<16>(wrong_[j]).any();
        }
    }

    template <typename Bits>
    static Bits wire_value(Wire wire, const Chunk* values) {
        return Bits(values[wire / 2]).inverted_if(wire % 2);
    }

    template <typename Bits>
    static Bits gate_value(const BinaryGate& gate, const Chunk* values) {
        const Bits first = wire_value<Bits>(gate.first, values);
        const Bits second = wire_value<Bits>(gate.second, values);
        return gate.is_xor ? first ^ second : first & second;
    }

    template <typename Bits>
    void simulate(Part& part) {
        Chunk *values = part.values.data(), *next = values + graph_.capacity;
        for (const BinaryGate& step : steps_) gate_value<Bits>(step, values).store(*next++);
        find_wrong<Bits>(part);
        const std::size_t far_planes = find_distance<Bits>(part);
        Bits dearer = part.effect.forbidden, cheaper;
        for (std::size_t t = 0; t < kinds_.size(); ++t) {
            find_loss<Bits>(part, t, far_planes);
            const Planes &now = part.losses[t], &then = part.flipped_losses[t];
            Bits is_greater, differs;
            for (std::size_t k = 0; k < std::max(now.used, then.used); ++k) {
                const Bits after = then.at<Bits>(k), changed = after ^ now.at<Bits>(k);
                is_greater = changed.choose(after, is_greater);
                differs |= changed;
            }
            dearer |= is_greater;
            cheaper |= differs;
        }
        dearer.store(part.effect.dearer);
        (cheaper & ~dearer).store(part.effect.cheaper);
    }

    bool may_be_wrong(const Part& part, unsigned j) const {
        return part.is_wrong[j] || places_[graph_.first_output + j] >= graph_.capacity;
    }

    // Sets `wrong_` for the outputs that may be wrong.
    template <typename Bits>
    void find_wrong(Part& part) {
        Bits any, forbidden;
        for (Chunk& plane : wrong_count_) Bits().store(plane);
        for (unsigned j = 0; j < outputs_; ++j) {
            if (!may_be_wrong(part, j)) continue;
            const Chunk& actual = part.values[places_[graph_.first_output + j]];
            Bits wrong = (Bits(actual) ^ part.ones[j]) & part.cares[j];
            wrong.store(wrong_[j]);
            any |= wrong;
            forbidden |= wrong & part.exact[j];
            for (Chunk& plane : wrong_count_) {
                const Bits before = plane;
                (before ^ wrong).store(plane);
                wrong &= before;
            }
        }
        any.store(any_wrong_);
        forbidden.store(part.effect.forbidden);
    }

    // Sets `distance_`, and returns how many of its planes are in use.
    template <typename Bits>
    std::size_t find_distance(Part& part) {
        std::size_t used = word_.size();
        while (used > 0 &&
               !(may_be_wrong(part, word_[used - 1]) && Bits(wrong_[word_[used - 1]]).any()))
            --used;
        const auto actual = [&](std::size_t k) {
            const Bits bit = part.values[places_[graph_.first_output + word_[k]]];
            return bit.inverted_if(is_signed_ && k + 1 == word_.size());
        };
        Bits is_greater, borrow;
        for (std::size_t k = 0; k < used; ++k) {
            if (may_be_wrong(part, word_[k]))
                is_greater = Bits(wrong_[word_[k]]).choose(actual(k), is_greater);
        }
        for (std::size_t k = 0; k < used; ++k) {
            const Bits wrong = may_be_wrong(part, word_[k]) ? Bits(wrong_[word_[k]]) : Bits();
            (wrong ^ borrow).store(distance_[k]);
            borrow = wrong.choose(actual(k) ^ is_greater, borrow);
        }
        if (!limit_.empty() &&
            std::find(limit_.begin() + used, limit_.end(), true) == limit_.end()) {
            Bits above;
            for (std::size_t k = 0; k < used; ++k)
                above = limit_[k] ? above & distance_[k] : above | distance_[k];
            (above | part.effect.forbidden).store(part.effect.forbidden);
        }
        return used;
    }

    template <typename Bits>
    void find_loss(Part& part, std::size_t t, std::size_t far_planes) {
        const Total& kind = kinds_[t];
        const Chunk* planes = kind.quantity == ANY_WRONG  ? &any_wrong_
                              : kind.quantity == DISTANCE ? distance_.data()
                                                          : wrong_count_.data();
        std::size_t used = kind.quantity == ANY_WRONG  ? 1
                           : kind.quantity == DISTANCE ? far_planes
                                                       : wrong_count_.size();
        if (kind.is_squared) {
            used = multiply<Bits>(planes, used, planes, used, square_.data());
            planes = square_.data();
        }
        const Planes& factor = part.factors[t];
        Planes& loss = part.flipped_losses[t];
        loss.trim<Bits>(
            multiply<Bits>(planes, used, factor.planes.data(), factor.used, loss.planes.data()));
    }

    // Returns how many planes of the product are set.
    template <typename Bits>
    static std::size_t multiply(const Chunk* first, std::size_t first_planes, const Chunk* second,
                                std::size_t second_planes, Chunk* product) {
        if (first_planes == 0 || second_planes == 0) return 0;
        for (std::size_t k = 0; k < first_planes; ++k)
            (Bits(first[k]) & second[0]).store(product[k]);
        Bits().store(product[first_planes]);
        for (std::size_t shift = 1; shift < second_planes; ++shift) {
            Bits carry;
            for (std::size_t k = 0; k < first_planes; ++k) {
                const Bits before = product[shift + k], term = Bits(first[k]) & second[shift];
                (before ^ term ^ carry).store(product[shift + k]);
                carry = (before ^ term).choose(carry, before);
            }
            carry.store(product[shift + first_planes]);
        }
        return first_planes + second_planes;
    }

    const GateGraph& graph_;
    const unsigned bytes_, outputs_;
    const std::vector<unsigned> word_;
    const bool is_signed_;
    const std::vector<Total> kinds_;
    std::vector<bool> limit_;
    std::vector<Part> parts_;
    // The flipped node and its fanout; where each node's flipped value is; and how to get those.
    std::vector<unsigned> moved_, places_;
    std::vector<BinaryGate> steps_;
    std::size_t flips_ = 0;
    // Of the chunk that was simulated last.
    std::vector<Chunk> wrong_, wrong_count_, distance_, square_;
    Chunk any_wrong_;
};

}  // namespace symals
