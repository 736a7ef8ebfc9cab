// One greedy pass over a netlist, from the outputs down. It replaces each gate by a constant or by
// another signal where the size that this frees is worth the price of its errors.
#pragma once

#include <unordered_map>

#include "netlists/editor.hpp"

namespace symals {

class Pruner : public Editor<Gate> {
public:
    Pruner(const Netlist<Gate>& start, const NetSample& sample, NetRules rules, Dice dice)
        : Editor(start, sample, rules, std::move(dice)), rises_(simulation_.totals) {
        for (unsigned input = 1; input < graph_.first_output; ++input) waiting_.push_back(input);
        for (const unsigned node : graph_.order()) waiting_.push_back(node);
        for (const unsigned node : waiting_) {
            std::vector<unsigned>& alike = alike_[look_of(node)];
            if (alike.size() < MOST_ALIKE) alike.push_back(node);
        }
    }

    void run(long work, NetPrices prices) override {
        set_prices(std::move(prices));
        for (credit_ += work; credit_ > 0 && !waiting_.empty(); ++moves) {
            const unsigned node = waiting_.back();
            waiting_.pop_back();
            if (graph_.uses(node) > 0 && !graph_.are_frozen[node]) visit(node);
        }
        is_finished = waiting_.empty();
    }

private:
    static constexpr std::size_t MOST_ALIKE = 24, MOST_COUNTED = 3;
    static constexpr long VISIT_WORK = 1000;

    // The same for signals that are equal or opposite on the last vectors.
    Word look_of(unsigned node) const {
        const Word values = simulation_.value(simulation_.chunks - 1, node).words[0];
        return values ^ -(values & 1);
    }

    void visit(unsigned node) {
        const int required = select(node);
        const std::size_t start = dice_.below(simulation_.chunks);
        window_.choose_near(node, std::max(required, graph_.levels[node]));
        for (const unsigned other : alike_[look_of(node)]) {
            if (graph_.is_live(other)) window_.add(other);
        }
        rank_candidates(node, start);
        for (std::size_t k = 0; k < std::min(candidates_.size(), MOST_COUNTED); ++k) {
            const Change<Gate>& change = candidates_[k].change;
            if (true_rise(change, start, -candidates_[k].energy, typical_rise_)) {
                // What reads a constant can go too, and at once, which may free more.
                for (const unsigned reader : graph_.readers[node]) {
                    if (change.wire / 2 == 0 && graph_.is_inner(reader)) waiting_.push_back(reader);
                }
                replace(node, change);
                break;
            }
        }
        pay_for_simulation();
        credit_ -= VISIT_WORK;
    }

    // The mean rise of the energy on these vectors of a chunk.
    double mean_rise(std::size_t c, const Chunk& vectors) {
        const long count = count_ones(vectors);
        if (count == 0) return 0;
        clear(rises_);
        simulation_.add_rises(c, vectors, rises_);
        return priced(rises_, linear_) / count;
    }

    // By their differences on one chunk.
    void rank_candidates(unsigned node, std::size_t c) {
        const auto& effect = simulation_.effect(c);
        typical_rise_ = std::max(mean_rise(c, effect.dearer), 0.0);
        const double relief = mean_rise(c, effect.cheaper), chunks = simulation_.chunks;
        const int uses = graph_.uses(node);
        const long freed = -graph_.use(2 * node, -uses);
        long readers = 0;
        for (const unsigned reader : graph_.readers[node])
            readers += graph_.is_output(reader) ? 0 : graph_.nodes[reader].size(graph_.sizes, 1);
        candidates_.clear();
        const auto offer = [&](Wire wire) {
            Chunk flipped;
            simulation_.differences(c, {wire}, flipped);
            if ((Registers<16>(flipped) & effect.forbidden).any()) return;
            const double dearer = count_both(flipped, effect.dearer);
            const double loss =
                chunks * (typical_rise_ * dearer + relief * count_both(flipped, effect.cheaper));
            const double least_loss =
                loss - chunks * typical_rise_ * std::min(2 * std::sqrt(dearer), dearer);
            if (least_loss >= freed + readers) return;
            const long kept = graph_.use(wire, uses);
            graph_.use(wire, -uses);
            const double energy = kept - freed - (wire / 2 == 0 ? readers : 0);
            // Of equals, the one that differs on fewer vectors is likelier to pass.
            const double estimate = energy + loss + 1e-3 * count_ones(flipped);
            if (energy < 0 && energy + least_loss < 0 && estimate < candidates_.bar(HUGE_VAL))
                candidates_.add({{wire}, energy, estimate});
        };
        offer(FALSE_WIRE);
        offer(TRUE_WIRE);
        for (const unsigned signal : window_.signals) {
            offer(2 * signal);
            offer(2 * signal + 1);
        }
        graph_.use(2 * node, uses);
    }

    std::vector<unsigned> waiting_;
    std::unordered_map<Word, std::vector<unsigned>> alike_;
    Candidates<Gate> candidates_;
    Counts rises_;
    double typical_rise_ = 0;
};

}  // namespace symals
