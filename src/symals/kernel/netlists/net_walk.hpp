// The annealer's moves on a netlist. `multi_level/walk.py` defines them, and this draws the same
// random numbers and adds in the same order.
#pragma once

#include <optional>

#include "netlists/replacements.hpp"

namespace symals {

struct NetRules {
    GateSizes sizes;
    long most_gates, most_depth;
    // The total that a kept netlist has least of; without one, its size.
    long goal;
    bool is_local;
    long chunk_work;
};

struct NetPrices {
    double temperature, depth;
    std::vector<double> by_total, ceilings;
    std::vector<bool> limit;
};

class NetWalk {
public:
    NetWalk(const std::vector<BinaryGate>& gates, const std::vector<Wire>& ends,
            const NetSample& sample, NetRules rules, Dice dice, unsigned register_bytes)
        : graph(sample.inputs.size(), gates, ends, rules.sizes),
          rules_(rules),
          dice_(std::move(dice)),
          simulation_(sample, graph, register_bytes),
          telling_(graph, simulation_),
          replacements_(graph, telling_, dice_),
          marks_(graph.capacity),
          heights_(graph.capacity),
          rises_(simulation_.totals) {
        for (const Total& total : sample.totals) allowed.push_back(total.allowed);
        if (ends.empty() || rules.goal >= static_cast<long>(allowed.size()))
            throw std::invalid_argument("the rules do not fit a walk");
    }

    void run(long work, NetPrices prices) {
        if (prices.by_total.size() != simulation_.totals.size() ||
            prices.ceilings.size() != allowed.size() || allowed.size() != simulation_.totals.size())
            throw std::invalid_argument("the prices do not fit the walk");
        simulation_.set_limit(prices.limit);
        prices_ = std::move(prices);
        keep_if_best();
        for (credit_ += work; credit_ > 0; ++moves) move();
    }

    std::vector<double> totals() const {
        std::vector<double> found;
        for (const auto& counts : simulation_.totals) found.push_back(value_of(counts));
        return found;
    }

    GateGraph graph;
    std::vector<double> allowed;
    std::vector<BinaryGate> best_gates;
    std::vector<Wire> best_ends;
    long moves = 0, gains = 0;

private:
    enum Mark : char { UNMARKED, IN_FANOUT, CHOSEN };

    void move() {
        const unsigned node = draw_node();
        find_fanout(node);
        simulation_.flip(node, fanout_);
        const std::size_t start = dice_.below(simulation_.chunks);
        telling_.choose(node, start, prices_.by_total);
        const int required = rules_.most_depth - heights_[node];
        const std::size_t near = choose_signals(node, std::max(required, graph.levels[node]));

        const Wire wire = graph.wire_of(node);
        const int uses = graph.uses(node);
        double least = prices_.temperature * dice_.noise();
        const Vacancy vacancy{
            node,          uses, required, -graph.use(wire, -uses), prices_.temperature,
            prices_.depth, least};
        const std::vector<Candidate>& candidates = replacements_.find(vacancy, signals_, near);
        graph.use(wire, uses);

        const Candidate* chosen = nullptr;
        for (const Candidate& candidate : candidates) {
            if (candidate.estimate >= least) break;
            if (const auto rise =
                    true_rise(candidate.replacement, start, least - candidate.energy)) {
                least = candidate.energy + *rise;
                chosen = &candidate;
            }
        }
        if (chosen && graph.spare.size() >= 2) replace(node, chosen->replacement);
        credit_ -= MOVE_WORK + NODE_WORK * graph.order.size() +
                   simulation_.simulated * (fanout_.size() + rules_.chunk_work);
    }

    // An output is drawn less often than a gate, since most that it can do its gate can too.
    unsigned draw_node() {
        const std::size_t outputs = graph.first_gate - graph.first_output;
        const std::size_t drawn = dice_.below(GATE_ODDS * graph.order.size() + outputs);
        return drawn < outputs ? graph.first_output + drawn
                               : graph.order[(drawn - outputs) / GATE_ODDS];
    }

    void find_fanout(unsigned node) {
        std::fill(marks_.begin(), marks_.end(), UNMARKED);
        fanout_.clear();
        marks_[node] = IN_FANOUT;
        heights_[node] = 0;
        const auto visit = [&](unsigned reader) {
            const BinaryGate& gate = graph.gates[reader];
            if (marks_[gate.first / 2] | marks_[gate.second / 2]) {
                marks_[reader] = IN_FANOUT;
                heights_[reader] = 0;
                fanout_.push_back(reader);
            }
        };
        std::for_each(std::find(graph.order.begin(), graph.order.end(), node), graph.order.end(),
                      visit);
        for (unsigned output = graph.first_output; output < graph.first_gate; ++output)
            visit(output);
        for (auto reader = fanout_.rbegin(); reader != fanout_.rend(); ++reader) {
            const int height = heights_[*reader] + graph.is_gate(*reader);
            for (const Wire fanin : {graph.gates[*reader].first, graph.gates[*reader].second})
                heights_[fanin / 2] = std::max(heights_[fanin / 2], height);
        }
    }

    // Fills `signals_` with what a replacement may read. Returns how many of them are near.
    std::size_t choose_signals(unsigned node, int most_level) {
        signals_.clear();
        const GateGraph::Support foreign = ~graph.supports[node];
        const auto add = [&](unsigned other) {
            if (other == 0 || marks_[other] != UNMARKED || graph.levels[other] > most_level) return;
            if (rules_.is_local && (graph.supports[other] & foreign).any()) return;
            marks_[other] = CHOSEN;
            signals_.push_back(other);
        };
        const auto add_fanins = [&](unsigned other) {
            add(graph.gates[other].first / 2);
            add(graph.gates[other].second / 2);
        };
        add_fanins(node);
        for (std::size_t k = 0; k < signals_.size() && signals_.size() < CONE_SIGNALS; ++k) {
            if (graph.is_gate(signals_[k])) add_fanins(signals_[k]);
        }
        for (const unsigned reader : fanout_) {
            const BinaryGate& gate = graph.gates[reader];
            if (signals_.size() < SIBLING_SIGNALS &&
                (gate.first / 2 == node || gate.second / 2 == node))
                add_fanins(reader);
        }
        for (const unsigned other : graph.order) {
            if (signals_.size() >= RELATED_SIGNALS) break;
            const BinaryGate& gate = graph.gates[other];
            if ((marks_[gate.first / 2] & marks_[gate.second / 2]) == CHOSEN) add(other);
        }
        const std::size_t inputs = graph.first_output - 1, count = inputs + graph.order.size();
        const std::size_t step = STEPS[dice_.below(8)] % std::max<std::size_t>(count, 1);
        std::size_t place = dice_.below(count);
        for (std::size_t k = 0; k < std::min(count, FAR_SIGNALS); ++k) {
            add(place < inputs ? place + 1 : graph.order[place - inputs]);
            place += place + step < count ? step : step - count;
        }
        return std::min(signals_.size(), NEAR_SIGNALS);
    }

    // What a replacement adds to the priced losses, if that is less than `room` and breaks no
    // limit.
    std::optional<double> true_rise(const Replacement& replacement, std::size_t start,
                                    double room) {
        const std::size_t chunks = simulation_.chunks;
        long dearer = 0;
        clear(rises_);
        for (std::size_t seen = 1; seen <= chunks; ++seen) {
            const std::size_t c = (start + seen) % chunks;
            Chunk flipped;
            credit_ -= COMPARISON_WORK;
            if (simulation_.differences(c, replacement, flipped)) {
                const Simulation::Effect& effect = simulation_.effect(c);
                if ((Registers<16>(flipped) & effect.forbidden).any()) return {};
                if (const long count = count_both(flipped, effect.dearer);
                    count > 0 || count_both(flipped, effect.cheaper) > 0) {
                    dearer += count;
                    simulation_.add_rises(c, flipped, rises_);
                    credit_ -= rules_.chunk_work / 2;
                }
            }
            if ((seen & (seen - 1)) == 0 && seen < chunks) {
                const double doubt =
                    DOUBT * telling_.typical_rise * std::sqrt(static_cast<double>(dearer + 1));
                if (priced(rises_, prices_.by_total) - doubt > room * seen / chunks) return {};
            }
        }
        for (std::size_t t = 0; t < rises_.size(); ++t) {
            const double own = value_of(rises_[t]);
            if (own > 0 && value_of(simulation_.totals[t]) + own > prices_.ceilings[t]) return {};
        }
        const double rise = priced(rises_, prices_.by_total);
        return rise < room ? std::optional(rise) : std::nullopt;
    }

    void replace(unsigned node, const Replacement& replacement) {
        for (std::size_t c = 0; c < simulation_.chunks; ++c) {
            Chunk flipped;
            if (!simulation_.differences(c, replacement, flipped)) continue;
            simulation_.add_rises(c, flipped, simulation_.totals);
            simulation_.commit(c, flipped);
            credit_ -= fanout_.size() + rules_.chunk_work / 2;
        }
        // The new gates go after all that is not in the fanout.
        std::vector<unsigned>& order = graph.order;
        const auto is_later = [&](unsigned other) {
            return marks_[other] == IN_FANOUT && other != node;
        };
        order.erase(std::remove_if(order.begin(), order.end(), is_later), order.end());
        const auto made = [&](const BinaryGate& gate) {
            if (gate.first == TRUE_WIRE) return gate.second;
            order.push_back(graph.add(gate) / 2);
            simulation_.evaluate(order.back());
            return 2 * order.back();
        };
        const Wire inner = made(replacement.inner) ^ replacement.is_inner_inverted;
        const Wire wire =
            made({replacement.first, inner, replacement.is_xor}) ^ replacement.is_inverted;
        const int uses = graph.uses(node);
        graph.size += graph.use(wire, uses);
        graph.size += graph.use(graph.wire_of(node), -uses);
        if (graph.is_output(node)) graph.gates[node].second = wire;
        for (const unsigned reader : fanout_) {
            for (Wire* fanin : {&graph.gates[reader].first, &graph.gates[reader].second}) {
                if (*fanin / 2 == node) *fanin = wire ^ *fanin % 2;
            }
            if (graph.is_gate(reader)) order.push_back(reader);
        }
        graph.tidy();
        keep_if_best();
    }

    void keep_if_best() {
        const Counts& counts = simulation_.totals;
        const std::pair<double, long> rank{rules_.goal < 0 ? 0 : value_of(counts[rules_.goal]),
                                           graph.size};
        if (gains > 0 && rank >= best_rank_) return;
        if (graph.depth > rules_.most_depth ||
            static_cast<long>(graph.order.size()) > rules_.most_gates)
            return;
        for (std::size_t t = 0; t < counts.size(); ++t) {
            if (value_of(counts[t]) > allowed[t]) return;
        }
        graph.copy_to(best_gates, best_ends);
        best_rank_ = rank;
        ++gains;
    }

    static constexpr long MOVE_WORK = 4000, NODE_WORK = 6, COMPARISON_WORK = 5;
    static constexpr std::size_t GATE_ODDS = 4;
    static constexpr std::size_t CONE_SIGNALS = 10, SIBLING_SIGNALS = 15, RELATED_SIGNALS = 24;
    static constexpr std::size_t NEAR_SIGNALS = 28, FAR_SIGNALS = 256;
    // Primes, so that stepping by one of them meets each signal once.
    static constexpr std::size_t STEPS[] = {1000003, 1299709, 2750159, 4256233,
                                            5800079, 7368787, 8960453, 15485863};
    static constexpr double DOUBT = 1.5;

    const NetRules rules_;
    NetPrices prices_{};
    Dice dice_;
    Simulation simulation_;
    TellingVectors telling_;
    Replacements replacements_;
    std::vector<Mark> marks_;
    // The most gates on a path from a node in the fanout to an output.
    std::vector<int> heights_;
    std::vector<unsigned> fanout_, signals_;
    Counts rises_;
    long credit_ = 0;
    std::pair<double, long> best_rank_;
};

}  // namespace symals
