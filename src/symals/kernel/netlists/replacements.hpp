// What could take a node's place, best first. `multi_level/replacements.py` defines them.
#pragma once

#include "dice.hpp"
#include "netlists/telling_vectors.hpp"

namespace symals {

struct Candidate {
    Replacement replacement;
    // The change in size and depth, with noise; and that with the likely change in loss.
    double energy, estimate;
};

// The node to replace, whose cone the graph counts as unused meanwhile.
struct Vacancy {
    unsigned node;
    int uses, required_level;
    long freed;
    double temperature, depth_price, threshold;
};

class Replacements {
public:
    Replacements(GateGraph& graph, const TellingVectors& telling, Dice& dice)
        : graph_(graph), telling_(telling), dice_(dice) {}

    // The first `near` of `signals` are paired in every way; the others only where they suit.
    const std::vector<Candidate>& find(const Vacancy& vacancy, const std::vector<unsigned>& signals,
                                       std::size_t near) {
        vacancy_ = vacancy;
        room_ = vacancy.freed + vacancy.threshold + LUCK * vacancy.temperature;
        best_.clear();
        const Goal whole{
            {TRUE_WIRE, false, false, {}, false}, TellingVectors::OWN, telling_.present, 0};
        for (const bool inverted : {false, true}) offer_signal(whole, 0, inverted);
        for (const unsigned node : signals) {
            for (const bool inverted : {false, true}) offer_signal(whole, node, inverted);
        }
        std::vector<Wire> factors[2];
        for (const bool inverted : {false, true})
            offer_products(whole, inverted, signals, signals.size(), factors[inverted]);
        offer_sums(whole, signals, near);
        if (vacancy.freed >= 2 * graph_.size_of(false) || dice_.below(RARELY) == 0)
            offer_two_gates(signals, near, factors);
        return best_;
    }

private:
    // What the inner gate must be, given the outer one.
    struct Goal {
        Replacement outer;
        Signature wanted, mattering;
        // The outer gate's size, and the loss on the vectors that it settles alone.
        double spent;
    };

    static constexpr double LUCK = 2;
    static constexpr std::size_t MOST_FACTORS = 20, MOST_KEPT = 6, OUTER_GATES = 3, RARELY = 3;
    static constexpr std::size_t OUTER_XOR_SIGNALS = 8, INNER_XOR_SIGNALS = 16;

    double rise(const Goal& goal, const Signature& value) const {
        return telling_.rise((value ^ goal.wanted) & goal.mattering);
    }

    void offer_signal(const Goal& goal, unsigned node, bool inverted) {
        const Wire wire = 2 * node + inverted;
        const double loss = rise(goal, telling_.of(wire));
        if (loss < room_) offer(goal, {TRUE_WIRE, wire, false}, false, loss);
    }

    // ANDs of two wires, each of which is 1 nearly wherever the AND must be.
    void offer_products(const Goal& goal, bool inverted, const std::vector<unsigned>& signals,
                        std::size_t count, std::vector<Wire>& factors) {
        const double room = room_ - goal.spent - graph_.size_of(false);
        const Signature ones = goal.wanted.inverted_if(inverted) & goal.mattering;
        factors.clear();
        for (std::size_t k = 0; k < count && factors.size() < MOST_FACTORS; ++k) {
            if (signals[k] == goal.outer.first / 2) continue;
            for (const Wire wire : {2 * signals[k], 2 * signals[k] + 1}) {
                if (telling_.rise(ones & telling_.of(wire ^ 1)) < room) factors.push_back(wire);
            }
        }
        for (std::size_t k = 1; k < factors.size(); ++k) {
            const Signature first = telling_.of(factors[k]);
            for (std::size_t other = 0; other < k; ++other) {
                const double loss =
                    rise(goal, (first & telling_.of(factors[other])).inverted_if(inverted));
                if (loss < room && factors[k] / 2 != factors[other] / 2)
                    offer(goal, {factors[k], factors[other], false}, inverted, loss);
            }
        }
    }

    // XORs of two signals.
    void offer_sums(const Goal& goal, const std::vector<unsigned>& signals, std::size_t count) {
        const double room = room_ - goal.spent - graph_.size_of(true);
        for (std::size_t k = 1; k < count && room > 0; ++k) {
            const Signature first = telling_.of(2 * signals[k]);
            for (std::size_t other = 0; other < k; ++other) {
                const Signature sum = first ^ telling_.of(2 * signals[other]);
                for (const bool inverted : {false, true}) {
                    const double loss = rise(goal, sum.inverted_if(inverted));
                    if (loss < room)
                        offer(goal, {2 * signals[k], 2 * signals[other], true}, inverted, loss);
                }
            }
        }
    }

    void offer_two_gates(const std::vector<unsigned>& signals, std::size_t near,
                         const std::vector<Wire> (&factors)[2]) {
        for (const bool inverted : {false, true}) {
            const Signature wanted = TellingVectors::OWN.inverted_if(inverted);
            for (std::size_t turn = 0; turn < std::min(OUTER_GATES, factors[inverted].size());
                 ++turn) {
                const Wire wire = factors[inverted][dice_.below(factors[inverted].size())];
                const double loss =
                    telling_.rise(wanted & telling_.present & telling_.of(wire ^ 1));
                offer_inner({{wire, false, inverted, {}, false},
                             wanted,
                             telling_.present & telling_.of(wire),
                             graph_.size_of(false) + loss},
                            signals, near);
            }
        }
        if (near == 0 || room_ < graph_.size_of(true) + graph_.size_of(false)) return;
        for (std::size_t turn = 0; turn < OUTER_GATES; ++turn) {
            const Wire wire = 2 * signals[dice_.below(std::min(near, OUTER_XOR_SIGNALS))];
            offer_inner({{wire, true, false, {}, false},
                         TellingVectors::OWN ^ telling_.of(wire),
                         telling_.present,
                         static_cast<double>(graph_.size_of(true))},
                        signals, near);
        }
    }

    void offer_inner(const Goal& goal, const std::vector<unsigned>& signals, std::size_t near) {
        for (const bool inverted : {false, true})
            offer_products(goal, inverted, signals, near, factors_);
        offer_sums(goal, signals, std::min(near, INNER_XOR_SIGNALS));
    }

    bool is_present(const BinaryGate& inner, bool is_inverted) const {
        const BinaryGate& own = graph_.gates[vacancy_.node];
        if (inner.is_xor != own.is_xor) return false;
        const auto same = [&](Wire a, Wire b) { return inner.is_xor ? a / 2 == b / 2 : a == b; };
        const bool parity = (own.first ^ own.second) % 2 && own.is_xor;
        return is_inverted == parity &&
               ((same(inner.first, own.first) && same(inner.second, own.second)) ||
                (same(inner.first, own.second) && same(inner.second, own.first)));
    }

    // `loss` is on the vectors that the inner gate settles.
    void offer(const Goal& goal, const BinaryGate& inner, bool is_inverted, double loss) {
        Replacement found = goal.outer;
        found.inner = inner;
        found.is_inner_inverted = is_inverted;
        const bool has_outer = found.first != TRUE_WIRE, has_inner = inner.first != TRUE_WIRE;
        if (!has_outer && is_present(inner, is_inverted)) return;
        const std::vector<int>& levels = graph_.levels;
        int level = std::max(levels[inner.first / 2], levels[inner.second / 2]) + has_inner;
        if (has_outer) level = std::max(level, levels[found.first / 2]) + 1;
        const int late = std::max(level - vacancy_.required_level, 0);
        const int was_late = std::max(levels[vacancy_.node] - vacancy_.required_level, 0);
        if (late > was_late) return;
        if (has_outer) loss += goal.spent - graph_.size_of(found.is_xor);
        const double own = vacancy_.temperature * dice_.noise() +
                           vacancy_.depth_price * (late - was_late) - vacancy_.freed;
        const double bar = best_.size() < MOST_KEPT ? vacancy_.threshold : best_.back().estimate;
        const long gates = own_size(found);
        if (own + gates + loss >= bar) return;
        const double energy = own + (gates + fanin_size(found));
        if (energy + loss >= bar) return;
        if (best_.size() == MOST_KEPT) best_.pop_back();
        const auto place = std::find_if(best_.begin(), best_.end(), [&](const Candidate& other) {
            return other.estimate > energy + loss;
        });
        best_.insert(place, {found, energy, energy + loss});
    }

    long gate_size(bool is_xor, int uses) const {
        return graph_.size_of(is_xor) +
               graph_.root_size() * (!is_xor && uses >= GateGraph::ROOT_USES);
    }

    long own_size(const Replacement& found) const {
        if (found.inner.first == TRUE_WIRE) return 0;
        if (found.first == TRUE_WIRE) return gate_size(found.inner.is_xor, vacancy_.uses);
        return gate_size(found.is_xor, vacancy_.uses) +
               gate_size(found.inner.is_xor, GateGraph::uses_by(found.is_xor));
    }

    // What the replacement keeps alive.
    long fanin_size(const Replacement& found) {
        const BinaryGate& inner = found.inner;
        const int uses =
            inner.first == TRUE_WIRE ? vacancy_.uses : GateGraph::uses_by(inner.is_xor);
        long size = 0;
        for (const int sign : {1, -1}) {
            const long change = graph_.use(found.first, sign * GateGraph::uses_by(found.is_xor)) +
                                graph_.use(inner.first, sign * uses) +
                                graph_.use(inner.second, sign * uses);
            size = -change;
        }
        return size;
    }

    GateGraph& graph_;
    const TellingVectors& telling_;
    Dice& dice_;
    Vacancy vacancy_{};
    // What a replacement's gates and loss may come to, with luck.
    double room_ = 0;
    std::vector<Candidate> best_;
    std::vector<Wire> factors_;
};

}  // namespace symals
