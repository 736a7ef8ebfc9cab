// A netlist that can be rewired. Its size, its levels and each node's readers are kept up to date,
// so that a change costs only as much as the part that depends on it.
#pragma once

#include <algorithm>
#include <bitset>

#include "netlists/nodes.hpp"

namespace symals {

// What may take a node's place: a wire, and up to two new nodes for it to come from.
template <typename Node>
struct Change {
    Wire wire;
    unsigned count = 0;
    // The k-th will be the node `fresh(k)`.
    Node nodes[2] = {};
};

// Node 0 is the constant. The inputs follow, then a buffer for each output, and then the others.
template <typename Node>
class Graph {
public:
    // Inputs beyond so many share their bits.
    using Support = std::bitset<256>;

    Graph(const Netlist<Node>& given, Sizes sizes)
        : sizes(sizes),
          first_output(given.inputs + 1),
          first_inner(first_output + given.ends.size()),
          capacity(first_inner + given.nodes.size() + given.nodes.size() / 4 + SPARE_NODES),
          nodes(capacity),
          readers(capacity),
          levels(capacity),
          supports(capacity),
          stages(capacity, NOWHERE),
          are_frozen(capacity),
          ranks_(capacity),
          uses_(capacity),
          places_(capacity),
          visits_(capacity),
          heights_(capacity) {
        given.check();
        const auto shifted = [&](Wire wire) -> Wire {
            return wire / 2 < first_output ? wire : wire + 2 * given.ends.size();
        };
        for (unsigned i = 0; i < given.inputs; ++i) supports[i + 1].set(i % Support().size());
        for (unsigned node = capacity; node-- > first_inner;) spare_.push_back(node);
        for (Node node : given.nodes) {
            for (unsigned k = 0; k < node.count; ++k) node.fanins[k] = shifted(node.fanins[k]);
            add(node);
        }
        for (unsigned j = 0; j < given.ends.size(); ++j) {
            nodes[first_output + j] = Node::buffer(shifted(given.ends[j]));
            attach(first_output + j);
            size += use(shifted(given.ends[j]), ROOT_USES);
        }
        for (unsigned node = first_inner + given.nodes.size(); node-- > first_inner;)
            drop_if_unused(node);
        find_stages();
    }

    bool has_marks() const { return has_marks_; }
    bool is_inner(unsigned node) const { return node >= first_inner; }
    bool is_output(unsigned node) const { return node >= first_output && node < first_inner; }
    bool is_live(unsigned node) const { return !is_inner(node) || uses_[node] > 0; }
    int uses(unsigned node) const { return is_output(node) ? ROOT_USES : uses_[node]; }

    // The wire that a node's readers use: an output's driver, or else the node itself.
    Wire wire_of(unsigned node) const { return is_output(node) ? nodes[node].fanins[0] : 2 * node; }

    bool has_room() const { return spare_.size() >= 2; }
    unsigned fresh(unsigned k) const { return spare_[spare_.size() - 1 - k]; }

    // Of the logic before any output or register.
    int depth() const {
        int found = *std::max_element(&levels[first_output],
                                      &levels[first_output] + (first_inner - first_output));
        if (has_marks_) {
            for (const unsigned node : live) found = std::max(found, levels[node]);
        }
        return found;
    }

    int level_of(const Node& node) const {
        int deepest = 0;
        for (unsigned k = 0; k < node.count; ++k)
            deepest = std::max(deepest, levels[node.fanins[k] / 2]);
        return node.timing() ? 0 : deepest + node.delay(sizes);
    }

    // Adds to the uses of a wire, or takes from them. Returns the change in size.
    long use(Wire wire, int change) {
        if (!is_inner(wire / 2)) {
            uses_[wire / 2] += change;
            return 0;
        }
        long found = 0;
        for (pending_.push_back({wire / 2, change}); !pending_.empty();) {
            const auto [next, step] = pending_.back();
            pending_.pop_back();
            const Node& node = nodes[next];
            const int before = uses_[next], after = uses_[next] += step;
            found +=
                (after ? node.size(sizes, after) : 0) - (before ? node.size(sizes, before) : 0);
            if ((before != 0) == (after != 0)) continue;
            const int passed = after ? node.use_of_fanins() : -node.use_of_fanins();
            for (unsigned k = 0; k < node.count; ++k) {
                const unsigned fanin = node.fanins[k] / 2;
                if (is_inner(fanin)) {
                    pending_.push_back({fanin, passed});
                } else {
                    uses_[fanin] += passed;
                }
            }
        }
        return found;
    }

    // Sets `fanout` to all that depends on a node, each after its fanins. Returns the most levels
    // on a path from it to an output or a register.
    int find_fanout(unsigned node) {
        fanout.clear();
        enter(node, ++visit_);
        while (!path_.empty()) {
            auto& [own, next] = path_.back();
            if (next == readers[own].size()) {
                fanout.push_back(own);
                path_.pop_back();
            } else if (const unsigned reader = readers[own][next]; visits_[reader] != visit_) {
                enter(reader, visit_);
            } else {
                if (is_inner(reader) && !nodes[reader].timing()) {
                    heights_[own] =
                        std::max(heights_[own], heights_[reader] + nodes[reader].delay(sizes));
                }
                ++next;
            }
        }
        fanout.pop_back();
        std::reverse(fanout.begin(), fanout.end());
        return heights_[node];
    }

    // Whether it is the node of the latest `find_fanout`, or depends on that.
    bool is_in_fanout(unsigned node) const { return visits_[node] == visit_; }

    // For the node of the latest `find_fanout`.
    void replace(unsigned node, const Change<Node>& change) {
        for (unsigned k = 0; k < change.count; ++k) {
            stages[fresh(0)] = stages[node];
            are_frozen[fresh(0)] = false;
            add(change.nodes[k]);
        }
        const Wire old = wire_of(node);
        const int moved = uses(node);
        size += use(change.wire, moved);
        size += use(old, -moved);
        if (is_output(node)) {
            detach(node);
            nodes[node].fanins[0] = change.wire;
            attach(node);
        }
        for (const unsigned reader : readers[node]) {
            Wire* fanin =
                std::find_if(nodes[reader].fanins, nodes[reader].fanins + nodes[reader].count,
                             [&](Wire wire) { return wire / 2 == node; });
            *fanin = change.wire ^ *fanin % 2;
            if (change.wire / 2 != 0) readers[change.wire / 2].push_back(reader);
        }
        readers[node].clear();
        drop_if_unused(old / 2);
        for (const unsigned reader : fanout) update(reader);
    }

    // The nodes in use, each after its fanins.
    std::vector<unsigned> order() const {
        std::vector<unsigned> found = live;
        std::sort(found.begin(), found.end(), [&](unsigned a, unsigned b) {
            return std::pair(ranks_[a], a) < std::pair(ranks_[b], b);
        });
        return found;
    }

    Netlist<Node> netlist() const {
        Netlist<Node> found{first_output - 1, {}, {}};
        std::vector<Wire> wires(capacity);
        for (unsigned node = 0; node < first_output; ++node) wires[node] = 2 * node;
        const auto renamed = [&](Wire wire) { return wires[wire / 2] ^ wire % 2; };
        for (const unsigned own : order()) {
            wires[own] = 2 * (first_output + found.nodes.size());
            Node& node = found.nodes.emplace_back(nodes[own]);
            for (unsigned k = 0; k < node.count; ++k) node.fanins[k] = renamed(node.fanins[k]);
        }
        for (unsigned node = first_output; node < first_inner; ++node)
            found.ends.push_back(renamed(wire_of(node)));
        return found;
    }

    const Sizes sizes;
    const unsigned first_output, first_inner, capacity;
    std::vector<Node> nodes;
    // A node is listed once for each fanin by which it reads. The constant lists none.
    std::vector<std::vector<unsigned>> readers;
    std::vector<int> levels;
    std::vector<Support> supports;
    // Nodes are in one stage if the same kinds of register lie between them and the outputs.
    std::vector<unsigned> stages;
    // All that a frozen mark reads is frozen too, and is never replaced.
    std::vector<char> are_frozen;
    // The inner nodes in use, in no order.
    std::vector<unsigned> live, fanout;
    long size = 0;

private:
    static constexpr unsigned SPARE_NODES = 32, NOWHERE = ~0u;

    void find_stages() {
        for (const unsigned node : live) has_marks_ |= nodes[node].is_mark();
        if (!has_marks_) return std::fill(stages.begin(), stages.end(), 0);
        std::vector<unsigned> backwards = order();
        for (unsigned node = first_output; node < first_inner; ++node) {
            stages[node] = 0;
            backwards.push_back(node);
        }
        std::reverse(backwards.begin(), backwards.end());
        for (const unsigned own : backwards) {
            const Node& node = nodes[own];
            are_frozen[own] |= node.is_frozen();
            for (unsigned k = 0; k < node.count; ++k) {
                const unsigned fanin = node.fanins[k] / 2;
                stages[fanin] = node.timing() ? 1021 * stages[own] + node.timing() : stages[own];
                are_frozen[fanin] |= are_frozen[own];
            }
        }
    }

    void enter(unsigned node, std::size_t visit) {
        visits_[node] = visit;
        heights_[node] = 0;
        path_.push_back({node, 0});
    }

    void add(const Node& node) {
        const unsigned own = spare_.back();
        spare_.pop_back();
        nodes[own] = node;
        places_[own] = live.size();
        live.push_back(own);
        attach(own);
    }

    void attach(unsigned own) {
        for (unsigned k = 0; k < nodes[own].count; ++k) {
            if (const unsigned fanin = nodes[own].fanins[k] / 2) readers[fanin].push_back(own);
        }
        update(own);
    }

    void detach(unsigned own) {
        for (unsigned k = 0; k < nodes[own].count; ++k) {
            if (const unsigned fanin = nodes[own].fanins[k] / 2) {
                *std::find(readers[fanin].rbegin(), readers[fanin].rend(), own) =
                    readers[fanin].back();
                readers[fanin].pop_back();
            }
        }
    }

    void update(unsigned own) {
        const Node& node = nodes[own];
        levels[own] = is_output(own) ? levels[node.fanins[0] / 2] : level_of(node);
        supports[own].reset();
        ranks_[own] = 1;
        for (unsigned k = 0; k < node.count; ++k) {
            supports[own] |= supports[node.fanins[k] / 2];
            ranks_[own] = std::max(ranks_[own], ranks_[node.fanins[k] / 2] + 1);
        }
    }

    void drop_if_unused(unsigned first) {
        for (dropped_.assign(1, first); !dropped_.empty();) {
            const unsigned own = dropped_.back();
            dropped_.pop_back();
            if (is_live(own) || places_[own] == NOWHERE) continue;
            detach(own);
            places_[live.back()] = places_[own];
            live[places_[own]] = live.back();
            live.pop_back();
            places_[own] = NOWHERE;
            spare_.push_back(own);
            for (unsigned k = 0; k < nodes[own].count; ++k)
                dropped_.push_back(nodes[own].fanins[k] / 2);
        }
    }

    bool has_marks_ = false;
    // The most nodes on a path from an input, registers and all.
    std::vector<int> ranks_, uses_;
    // Where each node is in `live`.
    std::vector<unsigned> places_, spare_, dropped_;
    std::vector<std::pair<unsigned, int>> pending_;
    // The search for a fanout: each node on its path with the next reader to go to.
    std::vector<std::pair<unsigned, std::size_t>> path_;
    std::vector<std::size_t> visits_;
    std::vector<int> heights_;
    std::size_t visit_ = 0;
};

}  // namespace symals
