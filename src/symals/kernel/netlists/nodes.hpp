// The two kinds of node: a gate of two inputs, and a lookup table.
#pragma once

#include <stdexcept>

#include "netlists/chunks.hpp"

namespace symals {

// Twice a node, plus 1 if it is inverted. Node 0 is the constant 0, and the inputs follow.
using Wire = unsigned;
constexpr Wire FALSE_WIRE = 0, TRUE_WIRE = 1;

// What nodes count as. A root is an AND that cannot become part of the cell of one other AND.
// A node takes one level, and an XOR or a LUT so many more.
struct Sizes {
    long node, xor_gate, root, fanin, stored_bit, xor_delay;
};

// So many uses make an AND a root. Another AND counts as one use, and all else as two.
constexpr int ROOT_USES = 2;

struct Gate {
    Wire fanins[2];
    bool is_xor;
    // A mark is an XOR with FALSE that stands for something else. `model/marks.py` has the codes.
    unsigned mark = 0;

    static constexpr unsigned count = 2;
    // What simulating it takes.
    static constexpr long WORK = 1;
    static constexpr bool IS_JUDGED_BY_NUMBER = false;

    static Gate buffer(Wire wire) { return {{wire, TRUE_WIRE}, false}; }
    int use_of_fanins() const { return is_xor ? ROOT_USES : 1; }
    long size(const Sizes& sizes, int uses) const {
        if (mark) return is_frozen() ? 0 : sizes.stored_bit;
        return is_xor ? sizes.xor_gate : sizes.node + sizes.root * (uses >= ROOT_USES);
    }
    int delay(const Sizes& sizes) const { return mark ? 0 : 1 + is_xor * sizes.xor_delay; }
    bool is_mark() const { return mark != 0; }
    bool is_carry() const { return false; }
    bool is_frozen() const { return mark % 2; }
    // Of a register, which enable it has, from 1; else 0.
    unsigned timing() const { return mark >> 16; }

    template <typename Bits, typename Read>
    INLINED Bits value(Read read) const {
        const Bits first = read(fanins[0]), second = read(fanins[1]);
        return is_xor ? first ^ second : first & second;
    }
};

struct Lut {
    static constexpr unsigned MOST_FANINS = 6;
    static constexpr long WORK = 10;
    static constexpr bool IS_JUDGED_BY_NUMBER = true;

    Wire fanins[MOST_FANINS];
    unsigned count;
    // Bit m is the value where each fanin k is bit k of m.
    Word table;
    // One with a mark keeps its fanins, and has a size and a delay of its own.
    unsigned mark = 0;
    unsigned short own_size = 0, own_delay = 0;

    // The codes of `model/marks.py` for a carry, and for a LUT that shares its cell.
    static constexpr unsigned CARRY = 10, KEPT_LUT = 14;

    static Lut buffer(Wire wire) { return {{wire}, 1, 0b10}; }
    int use_of_fanins() const { return 1; }
    long size(const Sizes& sizes, int) const {
        return mark ? own_size : sizes.node + sizes.fanin * count;
    }
    int delay(const Sizes& sizes) const { return mark ? own_delay : 1 + sizes.xor_delay; }
    bool is_mark() const { return mark != 0; }
    bool is_carry() const { return (mark & ~1u) == CARRY; }
    bool is_frozen() const { return mark % 2; }
    unsigned timing() const { return mark >> 16; }

    template <typename Bits, typename Read>
    INLINED Bits value(Read read) const {
        if (count == 0) return Bits().inverted_if(table & 1);
        const Bits a = read(fanins[0]);
        if (count == 1)
            return a.choose(Bits().inverted_if(table & 2), Bits().inverted_if(table & 1));
        // Every function of the first two fanins, among which the others then choose.
        const Bits b = read(fanins[1]), minterms[4] = {~(a | b), a & ~b, ~a & b, a & b};
        Bits functions[16];
        for (unsigned k = 1; k < 16; ++k)
            functions[k] = functions[k & (k - 1)] | minterms[lowest_bit(k)];
        switch (count) {
            case 2:
                return chosen<2>(table, functions, read);
            case 3:
                return chosen<3>(table, functions, read);
            case 4:
                return chosen<4>(table, functions, read);
            case 5:
                return chosen<5>(table, functions, read);
            default:
                return chosen<6>(table, functions, read);
        }
    }

private:
    template <unsigned COUNT, typename Bits, typename Read>
    INLINED Bits chosen(Word part, const Bits* functions, Read read) const {
        if constexpr (COUNT == 2) {
            return functions[part & 15];
        } else {
            const Bits low = chosen<COUNT - 1>(part, functions, read);
            const Bits high = chosen<COUNT - 1>(part >> (1 << (COUNT - 1)), functions, read);
            return Bits(read(fanins[COUNT - 1])).choose(high, low);
        }
    }
};

// A netlist as Python has it: nodes, each after its fanins, and the wire of each output.
template <typename Node>
struct Netlist {
    unsigned inputs = 0;
    std::vector<Node> nodes;
    std::vector<Wire> ends;

    void check() const {
        bool fits = true;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            fits &= nodes[k].count <= sizeof(nodes[k].fanins) / sizeof(Wire);
            for (unsigned i = 0; fits && i < nodes[k].count; ++i)
                fits &= nodes[k].fanins[i] / 2 <= inputs + k;
        }
        for (const Wire wire : ends) fits &= wire / 2 <= inputs + nodes.size();
        if (!fits) throw std::invalid_argument("a stray wire");
    }
};

}  // namespace symals
