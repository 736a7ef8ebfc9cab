// A netlist that can be rewired, with its size and levels. `multi_level/graph.py` defines it.
#pragma once

#include <algorithm>
#include <bitset>
#include <stdexcept>

#include "types.hpp"

namespace symals {

// Twice a node, plus 1 if it is inverted.
using Wire = unsigned;
constexpr Wire FALSE_WIRE = 0, TRUE_WIRE = 1;

struct BinaryGate {
    Wire first, second;
    bool is_xor;
};

struct GateSizes {
    long and_gate, xor_gate, root;
};

// Node 0 is the constant. The inputs follow, then a buffer for each output, and then the gates.
class GateGraph {
public:
    // Inputs beyond so many share their bits.
    using Support = std::bitset<256>;

    // The wires of `given` and `ends` are a netlist's, which has no buffers.
    GateGraph(unsigned inputs, const std::vector<BinaryGate>& given, const std::vector<Wire>& ends,
              GateSizes sizes)
        : first_output(inputs + 1),
          first_gate(first_output + ends.size()),
          capacity(first_gate + given.size() + given.size() / 4 + SPARE_GATES),
          gates(capacity),
          levels(capacity),
          supports(capacity),
          sizes_(sizes),
          uses_(capacity) {
        const auto shifted = [&](Wire wire, std::size_t earlier) -> Wire {
            if (wire / 2 >= first_output + earlier) throw std::invalid_argument("a stray wire");
            return wire / 2 < first_output ? wire : wire + 2 * ends.size();
        };
        for (unsigned i = 0; i < inputs; ++i) supports[i + 1].set(i % Support().size());
        for (unsigned k = 0; k < given.size(); ++k) {
            const BinaryGate& gate = given[k];
            gates[first_gate + k] = {shifted(gate.first, k), shifted(gate.second, k), gate.is_xor};
            order.push_back(first_gate + k);
        }
        for (unsigned j = 0; j < ends.size(); ++j) {
            gates[first_output + j] = {TRUE_WIRE, shifted(ends[j], given.size()), false};
            size += use(gates[first_output + j].second, ROOT_USES);
        }
        for (unsigned node = capacity; node-- > first_gate + given.size();) spare.push_back(node);
        tidy();
    }

    bool is_gate(unsigned node) const { return node >= first_gate; }
    bool is_output(unsigned node) const { return node >= first_output && node < first_gate; }
    long size_of(bool is_xor) const { return is_xor ? sizes_.xor_gate : sizes_.and_gate; }
    long root_size() const { return sizes_.root; }
    int uses(unsigned node) const { return is_gate(node) ? uses_[node] : ROOT_USES; }
    static int uses_by(bool is_xor) { return is_xor ? ROOT_USES : 1; }

    // Adds to the uses of a wire, or takes from them. Returns the change in size.
    long use(Wire wire, int change) {
        const unsigned node = wire / 2;
        if (!is_gate(node)) return 0;
        long found = 0;
        for (pending_.push_back({node, change}); !pending_.empty();) {
            const auto [next, step] = pending_.back();
            pending_.pop_back();
            const BinaryGate& gate = gates[next];
            const int before = uses_[next], after = uses_[next] += step;
            if (!gate.is_xor) found += sizes_.root * ((after >= ROOT_USES) - (before >= ROOT_USES));
            if (before != 0 && after != 0) continue;
            const int sign = after != 0 ? 1 : -1;
            found += sign * size_of(gate.is_xor);
            for (const Wire fanin : {gate.first, gate.second}) {
                if (is_gate(fanin / 2))
                    pending_.push_back({fanin / 2, sign * uses_by(gate.is_xor)});
            }
        }
        return found;
    }

    // The wire that a node's readers use: an output's driver, or else the node itself.
    Wire wire_of(unsigned node) const { return is_output(node) ? gates[node].second : 2 * node; }

    Wire add(BinaryGate gate) {
        const unsigned node = spare.back();
        spare.pop_back();
        gates[node] = gate;
        return 2 * node;
    }

    // Drops the gates that are not used, and works out levels and supports again.
    void tidy() {
        std::size_t kept = 0;
        for (const unsigned node : order) {
            if (uses_[node] == 0) {
                spare.push_back(node);
                continue;
            }
            order[kept++] = node;
            const unsigned first = gates[node].first / 2, second = gates[node].second / 2;
            levels[node] = 1 + std::max(levels[first], levels[second]);
            supports[node] = supports[first] | supports[second];
        }
        order.resize(kept);
        depth = 0;
        for (unsigned node = first_output; node < first_gate; ++node) {
            levels[node] = levels[gates[node].second / 2];
            supports[node] = supports[gates[node].second / 2];
            depth = std::max(depth, levels[node]);
        }
    }

    // As the constructor takes them.
    void copy_to(std::vector<BinaryGate>& netlist, std::vector<Wire>& ends) const {
        std::vector<Wire> wires(capacity);
        for (unsigned node = 0; node < first_output; ++node) wires[node] = 2 * node;
        const auto renamed = [&](Wire wire) { return wires[wire / 2] ^ wire % 2; };
        netlist.clear();
        ends.clear();
        for (const unsigned node : order) {
            wires[node] = 2 * (first_output + netlist.size());
            const BinaryGate& gate = gates[node];
            netlist.push_back({renamed(gate.first), renamed(gate.second), gate.is_xor});
        }
        for (unsigned node = first_output; node < first_gate; ++node)
            ends.push_back(renamed(gates[node].second));
    }

    static constexpr int ROOT_USES = 2;
    static constexpr unsigned SPARE_GATES = 32;

    const unsigned first_output, first_gate, capacity;
    std::vector<BinaryGate> gates;
    std::vector<int> levels;
    std::vector<Support> supports;
    // The gates in use, each after its fanins; and the nodes that are free.
    std::vector<unsigned> order, spare;
    long size = 0;
    int depth = 0;

private:
    const GateSizes sizes_;
    std::vector<int> uses_;
    std::vector<std::pair<unsigned, int>> pending_;
};

}  // namespace symals
