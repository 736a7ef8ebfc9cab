// A netlist on a sample, with the price of any change to one node. The pruner and the annealer
// differ only in which changes they ask about, and which they make.
#pragma once

#include <optional>

#include "netlists/window.hpp"

namespace symals {

struct NetRules {
    Sizes sizes;
    long most_nodes, most_depth;
    // The total that the best netlist has least of; with -1, it has the least size.
    long goal;
    // Whether a replacement may read only the inputs that the node reads.
    bool is_local;
    unsigned most_fanins;
};

// The energy of a total is its price times its value, or times its square if it is signed.
struct NetPrices {
    double temperature, depth;
    // No change takes a total above its ceiling.
    std::vector<double> by_total, ceilings;
    Limits limits;
};

// What Python sees of any editor.
class AnyEditor {
public:
    virtual ~AnyEditor() = default;
    // Work is counted in the time of simulating one gate on one chunk.
    virtual void run(long work, NetPrices prices) = 0;
    virtual std::vector<double> totals() const = 0;
    virtual long nodes() const = 0;
    virtual long size() const = 0;
    virtual long depth() const = 0;
    // Each node's fanins. Then a gate has 1 for an XOR or its mark, and a LUT its table and mark.
    using Rows = std::pair<std::vector<std::vector<Word>>, std::vector<Wire>>;
    virtual Rows rows(bool of_best) const = 0;

    // The most that the best netlist may have of each total, and what is added to each.
    std::vector<double> allowed, offsets;
    long moves = 0, gains = 0;
    bool is_finished = false;
};

template <typename Node>
class Editor : public AnyEditor {
public:
    Editor(const Netlist<Node>& start, const NetSample& sample, NetRules rules, Dice dice)
        : rules_(rules),
          dice_(std::move(dice)),
          graph_(start, rules.sizes),
          simulation_(sample, graph_),
          window_(graph_, dice_, rules.is_local),
          rises_(simulation_.totals) {
        for (std::size_t t = 0; t < sample.totals.size(); ++t) {
            const Total& total = sample.totals[t];
            allowed.push_back(total.allowed);
            const long planes =
                total.quantity == DISTANCE ? sample.words[total.word].outputs.size() / 2 + 1 : 1;
            const long factor = std::max<long>(sample.factors[t].size(), 1);
            loss_work_ += planes * (5 + factor + total.is_squared * planes) + 5 * factor;
        }
        for (const OutputWord& word : sample.words) loss_work_ += 3 * word.outputs.size();
        loss_work_ += std::min<long>(start.ends.size(), 100) / 4;
        const std::size_t bytes = start.nodes.size() * simulation_.chunks * sizeof(Chunk);
        is_slow_ = bytes > CACHE_BYTES / 4;
        node_work_ = Node::WORK + (bytes > CACHE_BYTES) + (bytes > 4 * CACHE_BYTES);
        offsets.resize(allowed.size());
        if (start.ends.empty() || rules.goal >= static_cast<long>(allowed.size()) ||
            rules.most_fanins > Lut::MOST_FANINS)
            throw std::invalid_argument("the rules do not fit a walk");
    }

    std::vector<double> totals() const override {
        std::vector<double> found;
        for (std::size_t t = 0; t < offsets.size(); ++t) found.push_back(total(t));
        return found;
    }

    long nodes() const override { return graph_.live.size(); }
    long size() const override { return graph_.size; }
    long depth() const override { return graph_.depth(); }

    Rows rows(bool of_best) const override {
        const Netlist<Node> netlist = of_best ? best_ : graph_.netlist();
        Rows found{{}, netlist.ends};
        for (const Node& node : netlist.nodes) {
            found.first.emplace_back(node.fanins, node.fanins + node.count);
            add_kind(node, found.first.back());
        }
        return found;
    }

protected:
    double total(std::size_t t) const { return value_of(simulation_.totals[t]) + offsets[t]; }

    void set_prices(NetPrices prices) {
        const std::size_t count = simulation_.totals.size();
        if (prices.by_total.size() != count || prices.ceilings.size() != count ||
            allowed.size() != count || offsets.size() != count)
            throw std::invalid_argument("the prices do not fit the walk");
        simulation_.losses.set_limits(prices.limits);
        prices_ = std::move(prices);
        linear_ = prices_.by_total;
        for (std::size_t t = 0; t < count; ++t)
            linear_[t] *= !simulation_.losses.totals[t].is_signed;
    }

    // Makes a node the one that changes are for. Returns the level that it must not exceed.
    int select(unsigned node) {
        const int height = graph_.find_fanout(node);
        simulation_.flip(node);
        credit_ -= FANOUT_WORK * graph_.fanout.size();
        return rules_.most_depth - height;
    }

    void pay_for_simulation() {
        credit_ -= simulation_.simulated * (node_work_ * graph_.fanout.size() + loss_work_);
    }

    // What a change adds to the energy of the totals, if that is less than `room` and breaks no
    // limit. The count is given up when the chunks so far show that it is far more.
    std::optional<double> true_rise(const Change<Node>& change, std::size_t start, double room,
                                    double typical_rise) {
        const std::size_t chunks = simulation_.chunks;
        long dearer = 0;
        clear(rises_);
        for (std::size_t seen = 1; seen <= chunks; ++seen) {
            const std::size_t c = (start + seen) % chunks;
            Chunk flipped;
            if (is_slow_ && seen >= AHEAD) simulation_.prefetch((c + AHEAD) % chunks, change);
            credit_ -= COMPARISON_WORK + node_work_ * (1 + change.count);
            if (simulation_.differences(c, change, flipped)) {
                const auto& effect = simulation_.effect(c);
                if ((Registers<16>(flipped) & effect.forbidden).any()) return {};
                if (const long count = count_both(flipped, effect.dearer);
                    count > 0 || count_both(flipped, effect.cheaper) > 0) {
                    dearer += count;
                    simulation_.add_rises(c, flipped, rises_);
                    credit_ -= loss_work_ / 2;
                }
            }
            if ((seen & (seen - 1)) == 0 && seen < chunks) {
                const double doubt =
                    DOUBT * typical_rise * std::sqrt(static_cast<double>(dearer + 1));
                if (priced(rises_, linear_) - doubt > room * seen / chunks) return {};
            }
        }
        double rise = priced(rises_, linear_);
        for (std::size_t t = 0; t < rises_.size(); ++t) {
            const bool is_signed = simulation_.losses.totals[t].is_signed;
            const double before = total(t), after = before + value_of(rises_[t]);
            if (is_signed ? std::abs(after) > std::max(std::abs(before), prices_.ceilings[t])
                          : after > std::max(before, prices_.ceilings[t]))
                return {};
            if (is_signed) rise += prices_.by_total[t] * (after * after - before * before);
        }
        return rise < room ? std::optional(rise) : std::nullopt;
    }

    void replace(unsigned node, const Change<Node>& change) {
        changed_.clear();
        for (std::size_t c = 0; c < simulation_.chunks; ++c) {
            if (Chunk flipped; simulation_.differences(c, change, flipped)) changed_.push_back(c);
        }
        graph_.replace(node, change);
        const std::vector<unsigned> alone{node};
        for (const std::size_t c : changed_)
            simulation_.update(c, graph_.is_output(node) ? alone : graph_.fanout);
        credit_ -= changed_.size() * (node_work_ * graph_.fanout.size() + loss_work_) +
                   simulation_.chunks * node_work_ + graph_.fanout.size();
    }

    const NetRules rules_;
    NetPrices prices_{};
    // The prices of the totals that are not signed, and 0 for the others.
    std::vector<double> linear_;
    Dice dice_;
    Graph<Node> graph_;
    Simulation<Node> simulation_;
    Window<Node> window_;
    Netlist<Node> best_;
    long credit_ = 0;

private:
    static constexpr long FANOUT_WORK = 3, COMPARISON_WORK = 3;
    // Values that take more than this are slower to read.
    static constexpr std::size_t CACHE_BYTES = 12 << 20;
    // So many chunks ahead are fetched.
    static constexpr std::size_t AHEAD = 4;
    // In standard deviations.
    static constexpr double DOUBT = 1.5;

    static void add_kind(const Gate& gate, std::vector<Word>& row) {
        row.push_back(gate.mark ? gate.mark : gate.is_xor);
    }
    static void add_kind(const Lut& lut, std::vector<Word>& row) {
        row.insert(row.end(), {lut.table, lut.mark});
    }

    Counts rises_;
    std::vector<std::size_t> changed_;
    bool is_slow_;
    // What one node takes on one chunk, and what the losses do.
    long node_work_, loss_work_ = 10;
};

}  // namespace symals
