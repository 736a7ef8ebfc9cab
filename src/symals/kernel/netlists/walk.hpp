// The annealer's moves on a netlist.
//
// A move takes one node, ranks its replacements on a few telling vectors, and counts the best of
// them on the whole sample. It takes one, or none, with the odds that the temperature gives. Moves
// that gain nothing matter most: they let the netlist drift to a structure that no greedy step
// leads to.
#pragma once

#include <tuple>
#include <utility>

#include "netlists/editor.hpp"

namespace symals {

template <typename Replacements, typename Node = typename Replacements::Node>
class Walk : public Editor<Node> {
public:
    Walk(const Netlist<Node>& start, const NetSample& sample, NetRules rules, Dice dice)
        : Editor<Node>(start, sample, rules, std::move(dice)),
          telling_(graph_, simulation_),
          replacements_(graph_, simulation_, telling_, dice_) {}

    void run(long work, NetPrices prices) override {
        this->set_prices(std::move(prices));
        keep_if_best();
        for (credit_ += work; credit_ > 0; ++this->moves) move();
        keep_if_best();
    }

private:
    using Editor<Node>::credit_, Editor<Node>::dice_, Editor<Node>::graph_, Editor<Node>::prices_,
        Editor<Node>::rules_, Editor<Node>::simulation_, Editor<Node>::window_;

    // An inner node is drawn so many times as often as an output, since it can do most of what
    // that can.
    static constexpr std::size_t INNER_ODDS = 4;
    static constexpr long SIGNATURE_WORK = 3;
    // Between two copies of the best netlist there is a move for so many of its nodes.
    static constexpr long NODES_PER_MOVE = 256;

    void move() {
        const unsigned node = draw_node();
        if (graph_.are_frozen[node]) {
            credit_ -= SIGNATURE_WORK;
            return;
        }
        const int required = this->select(node);
        const std::size_t start = dice_.below(simulation_.chunks);
        telling_.choose(node, start, this->linear_);
        window_.choose_near(node, std::max(required, graph_.levels[node]));
        window_.add_far();
        for (const unsigned signal : window_.signals) telling_.prepare(signal);
        if (graph_.has_room()) try_replacements(node, required, start);
        this->pay_for_simulation();
        credit_ -= Replacements::WORK + std::exchange(replacements_.work, 0) +
                   SIGNATURE_WORK * Node::WORK * telling_.evaluated;
    }

    void try_replacements(unsigned node, int required, std::size_t start) {
        const Wire wire = graph_.wire_of(node);
        const int uses = graph_.uses(node);
        double least = prices_.temperature * dice_.noise();
        const long freed = -graph_.use(wire, -uses);
        Candidates<Node>& candidates =
            replacements_.find({node, uses, required, freed, prices_.temperature, prices_.depth,
                                least, &this->linear_, rules_.most_fanins},
                               window_);
        graph_.use(wire, uses);
        const Candidate<Node>* chosen = nullptr;
        for (Candidate<Node>& candidate : candidates) {
            if (candidate.estimate >= least) break;
            if (!replacements_.refine(candidate, start, least - candidate.energy)) continue;
            if (const auto rise = this->true_rise(candidate.change, start, least - candidate.energy,
                                                  telling_.typical_rise)) {
                least = candidate.energy + *rise;
                chosen = &candidate;
            }
        }
        if (!chosen) return;
        this->replace(node, chosen->change);
        if ((this->moves - copied_at_) * NODES_PER_MOVE >= this->nodes()) keep_if_best();
    }

    unsigned draw_node() {
        const std::size_t outputs = graph_.first_inner - graph_.first_output;
        const std::size_t drawn = dice_.below(INNER_ODDS * graph_.live.size() + outputs);
        return drawn < outputs ? graph_.first_output + drawn
                               : graph_.live[(drawn - outputs) / INNER_ODDS];
    }

    void keep_if_best() {
        const std::tuple<double, long, long> rank{
            rules_.goal < 0 ? 0 : std::abs(this->total(rules_.goal)),
            Node::IS_JUDGED_BY_NUMBER && !graph_.has_marks() ? this->nodes() : 0, graph_.size};
        if ((this->gains > 0 && rank >= best_rank_) || this->nodes() > rules_.most_nodes) return;
        for (std::size_t t = 0; t < this->allowed.size(); ++t) {
            const double total = this->total(t);
            if ((simulation_.losses.totals[t].is_signed ? std::abs(total) : total) >
                this->allowed[t])
                return;
        }
        if (graph_.depth() > rules_.most_depth) return;
        this->best_ = graph_.netlist();
        best_rank_ = rank;
        copied_at_ = this->moves;
        ++this->gains;
    }

    TellingVectors<Node> telling_;
    Replacements replacements_;
    std::tuple<double, long, long> best_rank_;
    long copied_at_ = 0;
};

}  // namespace symals
