// The place of a node that is to be replaced: the signals around it, and the candidates for it.
#pragma once

#include "dice.hpp"
#include "netlists/telling_vectors.hpp"

namespace symals {

// The node to replace, whose cone the graph counts as unused meanwhile.
struct Vacancy {
    unsigned node;
    int uses, required_level;
    long freed;
    double temperature, depth_price;
    // The energy of leaving it as it is.
    double threshold;
    // By total.
    const std::vector<double>* prices;
    unsigned most_fanins;
};

template <typename Node>
struct Candidate {
    Change<Node> change;
    // The change in size and depth, with noise; and that with the likely change in loss.
    double energy, estimate;
};

// The few that are worth a true count, the best first.
template <typename Node>
class Candidates : public std::vector<Candidate<Node>> {
public:
    // What a further one's estimate must be below.
    double bar(double threshold) const {
        return this->size() < MOST ? threshold : this->back().estimate;
    }

    void add(const Candidate<Node>& found) {
        if (this->size() == MOST) this->pop_back();
        const auto is_worse = [&](const Candidate<Node>& other) {
            return other.estimate > found.estimate;
        };
        this->insert(std::find_if(this->begin(), this->end(), is_worse), found);
    }

private:
    static constexpr std::size_t MOST = 6;
};

// The signals that a replacement may read, the nearest first.
template <typename Node>
class Window {
public:
    // With `is_local`, they read no input that the node does not.
    Window(const Graph<Node>& graph, Dice& dice, bool is_local)
        : graph_(graph), dice_(dice), is_local_(is_local), turns_(graph.capacity) {}

    // For the node of the graph's latest `find_fanout`.
    void choose_near(unsigned node, int most_level) {
        signals.clear();
        ++turn_;
        most_level_ = most_level;
        stage_ = graph_.stages[node];
        foreign_ = ~graph_.supports[node];
        if (node >= graph_.first_output) add_fanins(node);
        const std::size_t scale = graph_.nodes[node].count > 2 ? 2 : 1;
        for (std::size_t k = 0; k < signals.size() && signals.size() < scale * CONE; ++k) {
            if (graph_.is_inner(signals[k])) add_fanins(signals[k]);
        }
        for (const unsigned reader : graph_.readers[node]) {
            if (signals.size() < scale * SIBLINGS) add_fanins(reader);
        }
        for (std::size_t k = 0; k < signals.size() && signals.size() < scale * RELATED; ++k) {
            for_some_readers(signals[k], MOST_READERS, [&](unsigned reader) {
                if (signals.size() < scale * RELATED && reads_chosen(reader)) add(reader);
            });
        }
        related_ = signals.size();
    }

    // Of a small netlist any signal may serve. In a large one, only the neighbourhood is likely to.
    void add_far() {
        const std::size_t inputs = graph_.first_output - 1, count = inputs + graph_.live.size();
        if (count > SMALL_NETLIST) {
            for (std::size_t k = 0; k < signals.size() && signals.size() < NEIGHBOURHOOD; ++k) {
                if (graph_.is_inner(signals[k])) add_fanins(signals[k]);
                for_some_readers(signals[k], FEW_READERS, [&](unsigned reader) { add(reader); });
            }
            return;
        }
        const std::size_t step = STEPS[dice_.below(8)] % std::max<std::size_t>(count, 1);
        std::size_t place = dice_.below(count);
        for (std::size_t k = 0; k < std::min(count, FAR); ++k) {
            add(place < inputs ? place + 1 : graph_.live[place - inputs]);
            place += place + step < count ? step : step - count;
        }
    }

    void add(unsigned other) {
        if (other == 0 || turns_[other] == turn_ || graph_.is_in_fanout(other) ||
            graph_.is_output(other) || graph_.levels[other] > most_level_ ||
            graph_.stages[other] != stage_ || is_hidden(other) ||
            (is_local_ && (graph_.supports[other] & foreign_).any()))
            return;
        turns_[other] = turn_;
        signals.push_back(other);
    }

    // How many of the signals count as near.
    std::size_t near() const { return std::min(signals.size(), std::max(related_, NEAR)); }

    std::vector<unsigned> signals;

private:
    // The list is filled up to these lengths: from the node's cone, with the other fanins of its
    // readers, with nodes that read those signals, and with far ones.
    static constexpr std::size_t CONE = 10, SIBLINGS = 15, RELATED = 24, NEAR = 28, FAR = 256;
    static constexpr std::size_t SMALL_NETLIST = 1000, NEIGHBOURHOOD = 96;
    static constexpr std::size_t MOST_READERS = 32, FEW_READERS = 6;
    // Primes, so that stepping by one of them meets each signal once.
    static constexpr std::size_t STEPS[] = {1000003, 1299709, 2750159, 4256233,
                                            5800079, 7368787, 8960453, 15485863};

    // A frozen gate is read only through its mark, which is what keeps it frozen. A carry has no
    // wire to the rest of the device.
    bool is_hidden(unsigned node) const {
        const Node& own = graph_.nodes[node];
        return graph_.is_inner(node) &&
               (own.is_carry() || (graph_.are_frozen[node] && !own.is_mark()));
    }

    void add_fanins(unsigned own) {
        const Node& node = graph_.nodes[own];
        for (unsigned k = 0; k < node.count; ++k) add(node.fanins[k] / 2);
    }

    // Whether two thirds of its fanins are among the signals.
    bool reads_chosen(unsigned own) const {
        const Node& node = graph_.nodes[own];
        unsigned chosen = 0;
        for (unsigned k = 0; k < node.count; ++k) chosen += turns_[node.fanins[k] / 2] == turn_;
        return 3 * chosen >= 2 * node.count;
    }

    template <typename Visit>
    void for_some_readers(unsigned node, std::size_t most, Visit visit) {
        const std::vector<unsigned>& readers = graph_.readers[node];
        const std::size_t first =
            readers.size() > most ? dice_.below(readers.size() - most + 1) : 0;
        for (std::size_t k = first; k < std::min(readers.size(), first + most); ++k)
            visit(readers[k]);
    }

    const Graph<Node>& graph_;
    Dice& dice_;
    const bool is_local_;
    // By node: in which turn it was last chosen.
    std::vector<std::size_t> turns_;
    std::size_t turn_ = 0, related_ = 0;
    int most_level_ = 0;
    unsigned stage_ = 0;
    typename Graph<Node>::Support foreign_;
};

}  // namespace symals
