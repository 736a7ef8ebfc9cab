// Makes each kind of editor from rows, as Python gives them.
#pragma once

#include "netlists/editor.hpp"
#include "netlists/cycles.hpp"
#include "netlists/tally.hpp"

namespace symals {

using Rows = AnyEditor::Rows;

inline Netlist<Gate> gates_of(unsigned inputs, const Rows& rows) {
    Netlist<Gate> found{inputs, {}, rows.second};
    for (const std::vector<Word>& row : rows.first) {
        if (row.size() != 3) throw std::invalid_argument("a gate is two wires and its kind");
        const unsigned mark = row[2] > 1 ? row[2] : 0;
        found.nodes.push_back(
            {{static_cast<Wire>(row[0]), static_cast<Wire>(row[1])}, row[2] != 0, mark});
    }
    return found;
}

inline Netlist<Lut> luts_of(unsigned inputs, const Rows& rows) {
    Netlist<Lut> found{inputs, {}, rows.second};
    for (const std::vector<Word>& row : rows.first) {
        if (row.size() < 2 || row.size() > Lut::MOST_FANINS + 2)
            throw std::invalid_argument("a LUT is up to six wires, its table and its role");
        const unsigned count = row.size() - 2;
        // The role is its mark, with its size and its delay above that.
        const Word role = row.back();
        Lut& lut = found.nodes.emplace_back(Lut{{}, count, row[count], static_cast<unsigned>(role)});
        lut.own_size = role >> 32 & 0xffff;
        lut.own_delay = role >> 48;
        std::copy_n(row.begin(), lut.count, lut.fanins);
    }
    return found;
}

inline Program* new_program(unsigned inputs, const Rows& rows, const std::vector<unsigned>& paces,
                            unsigned register_bytes) {
    return new Program(gates_of(inputs, rows), paces, register_bytes);
}

inline std::vector<Mask> run_rows(const Rows& rows, const std::vector<unsigned>& initial,
                                  const std::vector<Mask>& levels, std::size_t cycles,
                                  std::size_t runs) {
    const unsigned inputs = levels.size() / 2 + initial.size() / 2;
    return run_cycles(gates_of(inputs, rows), initial, levels, cycles, runs);
}

enum EditorKind : unsigned { PRUNER, GATE_WALK, LUT_WALK };

// Each is in a file of its own, so that they compile side by side.
AnyEditor* new_gate_editor(const Netlist<Gate>&, const NetSample&, NetRules, const Dice&,
                           bool prunes);
AnyEditor* new_lut_editor(const Netlist<Lut>&, const NetSample&, NetRules, const Dice&);

inline AnyEditor* new_editor(unsigned kind, const Rows& rows, const NetSample& sample,
                             NetRules rules, const Dice& dice) {
    const unsigned inputs = sample.reference->inputs;
    if (kind == LUT_WALK) return new_lut_editor(luts_of(inputs, rows), sample, rules, dice);
    return new_gate_editor(gates_of(inputs, rows), sample, rules, dice, kind == PRUNER);
}

}  // namespace symals
