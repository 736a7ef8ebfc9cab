// What could take a gate's place, best first: a signal, a gate, or two.
#pragma once

#include "netlists/window.hpp"

namespace symals {

// A gate of a wire and of `inner`, which is a gate of two more. An AND with TRUE is no gate.
struct Replacement {
    struct Inner {
        Wire first, second;
        bool is_xor;
    };

    Wire first;
    bool is_xor, is_inverted;
    Inner inner;
    bool is_inner_inverted;
};

class GateReplacements {
public:
    using Node = Gate;

    GateReplacements(Graph<Gate>& graph, Simulation<Gate>&, TellingVectors<Gate>& telling,
                     Dice& dice)
        : graph_(graph), telling_(telling), dice_(dice) {}

    // The window's near signals are paired in every way; the others only where they suit.
    Candidates<Gate>& find(const Vacancy& vacancy, const Window<Gate>& window) {
        const std::vector<unsigned>& signals = window.signals;
        const std::size_t near = window.near();
        vacancy_ = vacancy;
        room_ = vacancy.freed + vacancy.threshold + LUCK * vacancy.temperature;
        best_.clear();
        const Goal whole{{TRUE_WIRE, false, false, {}, false}, OWN_SIGNATURE, telling_.present, 0};
        for (const bool inverted : {false, true}) offer_signal(whole, 0, inverted);
        for (const unsigned node : signals) {
            for (const bool inverted : {false, true}) offer_signal(whole, node, inverted);
        }
        std::vector<Wire> factors[2];
        for (const bool inverted : {false, true})
            offer_products(whole, inverted, signals, signals.size(), factors[inverted]);
        offer_sums(whole, signals, near);
        if (vacancy.freed >= 2 * size_of(false) || dice_.below(RARELY) == 0)
            offer_two_gates(signals, near, factors);
        return best_;
    }

    // A gate needs no more than the telling vectors to be chosen.
    bool refine(Candidate<Gate>&, std::size_t, double) { return true; }

    // What `find` takes.
    static constexpr long WORK = 4000;
    long work = 0;

private:
    using Inner = Replacement::Inner;

    // What the inner gate must be, given the outer one.
    struct Goal {
        Replacement outer;
        Signature wanted, mattering;
        // The outer gate's size, and the loss on the vectors that it settles alone.
        double spent;
    };

    // A candidate is looked at if noise of so many temperatures would let it win.
    static constexpr double LUCK = 2;
    // So many wires are paired into ANDs. So many outer gates of each kind are tried; where that
    // would add a gate, once in so many moves.
    static constexpr std::size_t MOST_FACTORS = 20, OUTER_GATES = 3, RARELY = 3;
    static constexpr std::size_t OUTER_XOR_SIGNALS = 8, INNER_XOR_SIGNALS = 16;

    long size_of(bool is_xor) const { return is_xor ? graph_.sizes.xor_gate : graph_.sizes.node; }
    int delay_of(bool is_xor) const { return 1 + is_xor * graph_.sizes.xor_delay; }
    static int uses_by(bool is_xor) { return is_xor ? ROOT_USES : 1; }

    Change<Gate> as_change(const Replacement& found) const {
        Change<Gate> change{};
        const auto made = [&](Wire first, Wire second, bool is_xor) {
            if (first == TRUE_WIRE) return second;
            change.nodes[change.count] = {{first, second}, is_xor};
            return 2 * graph_.fresh(change.count++);
        };
        const Wire inner = made(found.inner.first, found.inner.second, found.inner.is_xor);
        change.wire =
            made(found.first, inner ^ found.is_inner_inverted, found.is_xor) ^ found.is_inverted;
        return change;
    }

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
        const double room = room_ - goal.spent - size_of(false);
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
        const double room = room_ - goal.spent - size_of(true);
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
            const Signature wanted = OWN_SIGNATURE.inverted_if(inverted);
            for (std::size_t turn = 0; turn < std::min(OUTER_GATES, factors[inverted].size());
                 ++turn) {
                const Wire wire = factors[inverted][dice_.below(factors[inverted].size())];
                const double loss =
                    telling_.rise(wanted & telling_.present & telling_.of(wire ^ 1));
                offer_inner({{wire, false, inverted, {}, false},
                             wanted,
                             telling_.present & telling_.of(wire),
                             size_of(false) + loss},
                            signals, near);
            }
        }
        if (near == 0 || room_ < size_of(true) + size_of(false)) return;
        for (std::size_t turn = 0; turn < OUTER_GATES; ++turn) {
            const Wire wire = 2 * signals[dice_.below(std::min(near, OUTER_XOR_SIGNALS))];
            offer_inner({{wire, true, false, {}, false},
                         OWN_SIGNATURE ^ telling_.of(wire),
                         telling_.present,
                         static_cast<double>(size_of(true))},
                        signals, near);
        }
    }

    void offer_inner(const Goal& goal, const std::vector<unsigned>& signals, std::size_t near) {
        for (const bool inverted : {false, true})
            offer_products(goal, inverted, signals, near, factors_);
        offer_sums(goal, signals, std::min(near, INNER_XOR_SIGNALS));
    }

    bool is_present(const Inner& inner, bool is_inverted) const {
        const Gate& gate = graph_.nodes[vacancy_.node];
        if (graph_.is_output(vacancy_.node))
            return inner.first == TRUE_WIRE && inner.second == gate.fanins[0];
        const Inner own{gate.fanins[0], gate.fanins[1], gate.is_xor};
        if (inner.is_xor != own.is_xor) return false;
        const auto same = [&](Wire a, Wire b) { return inner.is_xor ? a / 2 == b / 2 : a == b; };
        const bool parity = (own.first ^ own.second) % 2 && own.is_xor;
        return is_inverted == parity &&
               ((same(inner.first, own.first) && same(inner.second, own.second)) ||
                (same(inner.first, own.second) && same(inner.second, own.first)));
    }

    // `loss` is on the vectors that the inner gate settles.
    void offer(const Goal& goal, const Inner& inner, bool is_inverted, double loss) {
        Replacement found = goal.outer;
        found.inner = inner;
        found.is_inner_inverted = is_inverted;
        const bool has_outer = found.first != TRUE_WIRE, has_inner = inner.first != TRUE_WIRE;
        if (!has_outer && is_present(inner, is_inverted)) return;
        const std::vector<int>& levels = graph_.levels;
        int level = std::max(levels[inner.first / 2], levels[inner.second / 2]);
        if (has_inner) level += delay_of(inner.is_xor);
        if (has_outer) level = std::max(level, levels[found.first / 2]) + delay_of(found.is_xor);
        const int late = std::max(level - vacancy_.required_level, 0);
        const int was_late = std::max(levels[vacancy_.node] - vacancy_.required_level, 0);
        if (late > was_late) return;
        if (has_outer) loss += goal.spent - size_of(found.is_xor);
        const double own = vacancy_.temperature * dice_.noise() +
                           vacancy_.depth_price * (late - was_late) - vacancy_.freed;
        const double bar = best_.bar(vacancy_.threshold);
        const long gates = own_size(found);
        if (own + gates + loss >= bar) return;
        const double energy = own + (gates + fanin_size(found));
        if (energy + loss >= bar) return;
        best_.add({as_change(found), energy, energy + loss});
    }

    long gate_size(bool is_xor, int uses) const {
        return size_of(is_xor) + graph_.sizes.root * (!is_xor && uses >= ROOT_USES);
    }

    long own_size(const Replacement& found) const {
        if (found.inner.first == TRUE_WIRE) return 0;
        if (found.first == TRUE_WIRE) return gate_size(found.inner.is_xor, vacancy_.uses);
        return gate_size(found.is_xor, vacancy_.uses) +
               gate_size(found.inner.is_xor, uses_by(found.is_xor));
    }

    // What the replacement keeps alive.
    long fanin_size(const Replacement& found) {
        const Inner& inner = found.inner;
        const int uses = inner.first == TRUE_WIRE ? vacancy_.uses : uses_by(inner.is_xor);
        long size = 0;
        for (const int sign : {1, -1}) {
            const long change = graph_.use(found.first, sign * uses_by(found.is_xor)) +
                                graph_.use(inner.first, sign * uses) +
                                graph_.use(inner.second, sign * uses);
            size = -change;
        }
        return size;
    }

    Graph<Gate>& graph_;
    const TellingVectors<Gate>& telling_;
    Dice& dice_;
    Vacancy vacancy_{};
    // What a replacement's gates and loss may come to, with luck.
    double room_ = 0;
    Candidates<Gate> best_;
    std::vector<Wire> factors_;
};

}  // namespace symals
