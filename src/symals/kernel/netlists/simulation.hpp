// A netlist's values and losses on a sample, and what they would be if one node were flipped.
//
// Any replacement of a node flips it on some vectors and leaves it on the others. So one simulation
// of the flip prices them all. Each chunk of it is worked out when it is first needed.
#pragma once

#include <cmath>
#include <memory>

#include "netlists/graph.hpp"
#include "netlists/losses.hpp"
#include "netlists/program.hpp"

namespace symals {

// Of one output: which ends of the reference say where it must be 1, where it matters, and where
// it may not be wrong.
struct Expectation {
    unsigned ones, cares, exact;
};

// Some chunks of listed vectors, and then some of random ones, which weigh 1 each.
struct NetSample {
    const Program* reference;
    std::vector<Expectation> expectations;
    std::vector<OutputWord> words;
    std::vector<Total> totals;
    std::size_t listed_chunks, drawn_chunks;
    std::vector<Mask> columns;
    // The listed vectors on which nothing may be wrong.
    Mask strict;
    // By total: the planes of the whole number that a listed vector's loss is multiplied by.
    std::vector<std::vector<Mask>> factors;
    std::vector<Chance> chances;
    Word seed;
};

// By total and plane: a number of vectors.
using Counts = std::vector<std::vector<long>>;

inline double value_of(const std::vector<long>& counts) {
    double found = 0;
    for (std::size_t k = counts.size(); k-- > 0;) found = 2 * found + counts[k];
    return found;
}

inline double priced(const Counts& counts, const std::vector<double>& prices) {
    double found = 0;
    for (std::size_t t = 0; t < counts.size(); ++t) found += prices[t] * value_of(counts[t]);
    return found;
}

inline void clear(Counts& counts) {
    for (auto& planes : counts) std::fill(planes.begin(), planes.end(), 0);
}

template <typename Node>
class Simulation {
public:
    // What flipping the node does to the vectors of one chunk.
    struct Effect {
        Chunk dearer, cheaper, forbidden;
        // By total.
        std::vector<Planes> now, then;
    };

    Simulation(const NetSample& sample, const Graph<Node>& graph)
        : chunks(sample.listed_chunks + sample.drawn_chunks),
          register_bytes(sample.reference->register_bytes),
          losses(graph.first_inner - graph.first_output, sample.words, sample.totals),
          graph_(graph),
          expectations_(sample.expectations),
          parts_(chunks),
          values_(new_chunks(chunks * graph.capacity)),
          flipped_(new Chunk[graph.capacity]),
          places_(graph.capacity) {
        check(sample);
        for (std::size_t t = 0; t < sample.totals.size(); ++t)
            totals.emplace_back(losses.planes_of(sample.totals[t]) +
                                std::max<std::size_t>(sample.factors[t].size(), 1));
        std::iota(places_.begin(), places_.end(), 0);
        std::vector<unsigned> order = graph.order();
        for (unsigned node = graph.first_output; node < graph.first_inner; ++node)
            order.push_back(node);
        std::vector<Chunk> slots = sample.reference->new_slots();
        Dice dice(sample.seed, {});
        for (std::size_t c = 0; c < chunks; ++c) {
            load(sample, c, dice, slots);
            evaluate(c, order);
            count_losses(c);
        }
    }

    const Chunk& value(std::size_t c, unsigned node) const { return parts_[c].values[node]; }

    // For the node of the graph's latest `find_fanout`.
    void flip(unsigned node) {
        for (const unsigned moved : moved_) places_[moved] = moved;
        moved_.assign(1, node);
        moved_.insert(moved_.end(), graph_.fanout.begin(), graph_.fanout.end());
        moved_outputs_.clear();
        steps_.clear();
        for (const unsigned own : moved_) {
            places_[own] = graph_.capacity + steps_.size();
            Node& step =
                steps_.emplace_back(own == node ? Node::buffer(2 * node + 1) : graph_.nodes[own]);
            for (unsigned k = 0; k < step.count && own != node; ++k)
                step.fanins[k] = 2 * places_[step.fanins[k] / 2] + step.fanins[k] % 2;
            if (graph_.is_output(own)) moved_outputs_.push_back(own - graph_.first_output);
        }
        ++flips_;
        simulated = 0;
    }

    const Effect& effect(std::size_t c) {
        Part& part = parts_[c];
        if (part.flip != flips_) {
            part.flip = flips_;
            ++simulated;
            with_registers(register_bytes,
                           [&](auto bits) INLINED { simulate<decltype(bits)>(part); });
        }
        return part.effect;
    }

    // Adds what the totals would gain if the node were flipped on some vectors of a chunk.
    void add_rises(std::size_t c, const Chunk& flipped, Counts& rises) {
        const Effect& found = effect(c);
        with_registers(register_bytes, [&](auto bits) INLINED {
            for (std::size_t t = 0; t < rises.size(); ++t) {
                add_sum<decltype(bits)>(t, found.then[t], flipped, 1, rises[t]);
                add_sum<decltype(bits)>(t, found.now[t], flipped, -1, rises[t]);
            }
        });
    }

    // Sets the values of the nodes that a change would add.
    void evaluate_fresh(std::size_t c, const Change<Node>& change) {
        Chunk* values = parts_[c].values;
        with_registers(register_bytes, [&](auto bits) INLINED {
            for (unsigned k = 0; k < change.count; ++k)
                value_at<decltype(bits)>(change.nodes[k], values).store(values[graph_.fresh(k)]);
        });
    }

    // Starts to load what `differences` will need, since each chunk is far from the last.
    void prefetch(std::size_t c, const Change<Node>& change) const {
        const auto load = [&](unsigned node) {
            __builtin_prefetch(parts_[c].values[node].words);
            __builtin_prefetch(parts_[c].values[node].words + CHUNK_WORDS / 2);
        };
        load(moved_[0]);
        load(change.wire / 2);
        for (unsigned k = 0; k < change.count; ++k) {
            for (unsigned i = 0; i < change.nodes[k].count; ++i)
                load(change.nodes[k].fanins[i] / 2);
        }
    }

    // Where in a chunk a change flips the node. False if nowhere.
    bool differences(std::size_t c, const Change<Node>& change, Chunk& found) {
        Chunk* values = parts_[c].values;
        bool any = false;
        with_registers(register_bytes, [&](auto bits) INLINED {
            using Bits = decltype(bits);
            for (unsigned k = 0; k < change.count; ++k)
                value_at<Bits>(change.nodes[k], values).store(values[graph_.fresh(k)]);
            const Bits differing =
                Bits(values[change.wire / 2]).inverted_if(change.wire % 2) ^ values[moved_[0]];
            differing.store(found);
            any = differing.any();
        });
        return any;
    }

    // After the graph has changed: sets these nodes' values, and the losses that follow.
    void update(std::size_t c, const std::vector<unsigned>& order) {
        evaluate(c, order);
        count_losses(c, &moved_outputs_);
    }

    const std::size_t chunks;
    const unsigned register_bytes;
    Losses losses;
    Counts totals;
    // How many chunks the present flip was simulated on.
    std::size_t simulated = 0;

private:
    struct Part {
        // By node.
        Chunk* values;
        // The ends of the reference.
        std::vector<Chunk> expected;
        Chunk strict{};
        std::vector<unsigned> wrong_outputs;
        std::vector<Planes> factors;
        Effect effect;
        std::size_t flip = 0;
    };

    void check(const NetSample& sample) const {
        const std::size_t inputs = graph_.first_output - 1;
        bool fits = chunks > 0 && sample.reference->inputs == inputs &&
                    sample.factors.size() == sample.totals.size() &&
                    expectations_.size() == graph_.first_inner - graph_.first_output &&
                    (sample.listed_chunks == 0 || sample.columns.size() == inputs) &&
                    (sample.drawn_chunks == 0 || sample.chances.size() == inputs);
        for (const Expectation& own : expectations_)
            fits &= std::max({own.ones, own.cares, own.exact}) < sample.reference->ends();
        if (!fits) throw std::invalid_argument("the sample does not fit the netlist");
    }

    void load(const NetSample& sample, std::size_t c, Dice& dice, std::vector<Chunk>& slots) {
        Part& part = parts_[c];
        const bool is_listed = c < sample.listed_chunks;
        for (unsigned i = 0; i < sample.reference->inputs; ++i) {
            if (is_listed) {
                slots[i + 1] = slice(sample.columns[i], c);
            } else {
                draw(sample.chances[i], dice, slots[i + 1]);
            }
        }
        part.values = values_.get() + c * graph_.capacity;
        std::copy_n(slots.begin(), graph_.first_output, part.values);
        part.expected.resize(sample.reference->ends());
        with_registers(register_bytes, [&](auto bits) INLINED {
            sample.reference->run<decltype(bits)>(slots.data());
            for (std::size_t k = 0; k < part.expected.size(); ++k)
                sample.reference->end<decltype(bits)>(slots.data(), k).store(part.expected[k]);
        });
        part.strict = slice(sample.strict, c);
        for (std::size_t t = 0; t < totals.size(); ++t) {
            Planes& factor = part.factors.emplace_back();
            for (const Mask& plane : sample.factors[t]) factor.planes.push_back(slice(plane, c));
            if (!is_listed) {
                factor.planes.resize(1);
                (~Registers<16>()).store(factor.planes[0]);
            }
            factor.trim<Registers<16>>(factor.planes.size());
            part.effect.now.push_back({std::vector<Chunk>(totals[t].size())});
        }
        part.effect.then = part.effect.now;
        part.wrong_outputs.resize(expectations_.size());
        std::iota(part.wrong_outputs.begin(), part.wrong_outputs.end(), 0);
    }

    template <typename Bits>
    INLINED static Bits value_at(const Node& node, const Chunk* values) {
        return node.template value<Bits>(
            [&](Wire wire) INLINED { return Bits(values[wire / 2]).inverted_if(wire % 2); });
    }

    void evaluate(std::size_t c, const std::vector<unsigned>& order) {
        Chunk* values = parts_[c].values;
        with_registers(register_bytes, [&](auto bits) INLINED {
            for (const unsigned node : order)
                value_at<decltype(bits)>(graph_.nodes[node], values).store(values[node]);
        });
    }

    template <typename Bits>
    INLINED bool add_output(const Part& part, unsigned j, const Chunk& actual) {
        const Expectation& own = expectations_[j];
        return losses.add<Bits>(j, actual, part.expected[own.ones], part.expected[own.cares],
                                part.expected[own.exact]);
    }

    bool is_moved(unsigned j) const { return places_[graph_.first_output + j] >= graph_.capacity; }

    // Only the outputs that were wrong, and those that have changed, can be wrong now.
    void count_losses(std::size_t c, const std::vector<unsigned>* changed = nullptr) {
        Part& part = parts_[c];
        std::vector<unsigned>& wrong = part.wrong_outputs;
        if (changed) {
            wrong.erase(
                std::remove_if(wrong.begin(), wrong.end(), [&](unsigned j) { return is_moved(j); }),
                wrong.end());
            wrong.insert(wrong.end(), changed->begin(), changed->end());
        }
        with_registers(register_bytes, [&](auto bits) INLINED {
            using Bits = decltype(bits);
            Chunk all;
            (~Bits()).store(all);
            std::size_t kept = 0;
            losses.begin<Bits>();
            for (const unsigned j : wrong) {
                if (add_output<Bits>(part, j, part.values[graph_.first_output + j]))
                    wrong[kept++] = j;
            }
            wrong.resize(kept);
            for (std::size_t t = 0; t < totals.size(); ++t)
                add_sum<Bits>(t, part.effect.now[t], all, -1, totals[t]);
            losses.finish<Bits>(part.strict, part.factors, part.effect.now);
            for (std::size_t t = 0; t < totals.size(); ++t)
                add_sum<Bits>(t, part.effect.now[t], all, 1, totals[t]);
        });
    }

    template <typename Bits>
    INLINED void add_sum(std::size_t t, const Planes& loss, const Chunk& vectors, long sign,
                         std::vector<long>& counts) const {
        for (std::size_t k = 0; k < loss.used; ++k)
            counts[k] += sign * count_both(vectors, loss.planes[k]);
        if (!losses.totals[t].is_signed) return;
        Chunk negative;
        (Bits(vectors) & loss.negative).store(negative);
        for (std::size_t k = 0; k < loss.used; ++k)
            counts[k] -= 2 * sign * count_both(negative, loss.planes[k]);
    }

    template <typename Bits>
    INLINED void simulate(Part& part) {
        const Chunk* values = part.values;
        Chunk* const flipped = flipped_.get();
        const unsigned capacity = graph_.capacity;
        const auto read = [=](Wire wire) INLINED {
            const unsigned place = wire / 2;
            return Bits(*(place < capacity ? values + place : flipped + (place - capacity)))
                .inverted_if(wire % 2);
        };
        Chunk* next = flipped;
        for (const Node& step : steps_) step.template value<Bits>(read).store(*next++);
        losses.begin<Bits>();
        for (const unsigned j : moved_outputs_)
            add_output<Bits>(part, j, flipped[places_[graph_.first_output + j] - capacity]);
        for (const unsigned j : part.wrong_outputs) {
            if (!is_moved(j)) add_output<Bits>(part, j, values[graph_.first_output + j]);
        }
        Effect& effect = part.effect;
        losses.finish<Bits>(part.strict, part.factors, effect.then);
        effect.forbidden = losses.forbidden;
        Bits dearer = effect.forbidden, differs;
        for (std::size_t t = 0; t < totals.size(); ++t) {
            const Planes &now = effect.now[t], &then = effect.then[t];
            Bits is_greater;
            for (std::size_t k = 0; k < std::max(now.used, then.used); ++k) {
                const Bits after = then.at<Bits>(k), changed = after ^ now.at<Bits>(k);
                is_greater = changed.choose(after, is_greater);
                differs |= changed;
            }
            dearer |= is_greater;
            if (losses.totals[t].is_signed) differs |= Bits(now.negative) ^ then.negative;
        }
        dearer.store(effect.dearer);
        (differs & ~dearer).store(effect.cheaper);
    }

    const Graph<Node>& graph_;
    const std::vector<Expectation> expectations_;
    std::vector<Part> parts_;
    Chunks values_;
    // The flipped node and its fanout; their values on the chunk that was simulated last; where
    // each node's value is then; and how to get those.
    std::vector<unsigned> moved_, moved_outputs_;
    std::unique_ptr<Chunk[]> flipped_;
    std::vector<unsigned> places_;
    std::vector<Node> steps_;
    std::size_t flips_ = 0;
};

}  // namespace symals
