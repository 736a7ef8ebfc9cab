// Makes each kind of editor from rows, as Python gives them.
#pragma once

#include "netlists/gate_replacements.hpp"
#include "netlists/lut_replacements.hpp"
#include "netlists/pruner.hpp"
#include "netlists/tally.hpp"
#include "netlists/walk.hpp"

namespace symals {

using Rows = AnyEditor::Rows;

inline Netlist<Gate> gates_of(unsigned inputs, const Rows& rows) {
    Netlist<Gate> found{inputs, {}, rows.second};
    for (const std::vector<Word>& row : rows.first) {
        if (row.size() != 3) throw std::invalid_argument("a gate is two wires and its kind");
        found.nodes.push_back(
            {{static_cast<Wire>(row[0]), static_cast<Wire>(row[1])}, row[2] != 0});
    }
    return found;
}

inline Netlist<Lut> luts_of(unsigned inputs, const Rows& rows) {
    Netlist<Lut> found{inputs, {}, rows.second};
    for (const std::vector<Word>& row : rows.first) {
        if (row.empty() || row.size() > Lut::MOST_FANINS + 1)
            throw std::invalid_argument("a LUT is up to six wires and its table");
        Lut& lut =
            found.nodes.emplace_back(Lut{{}, static_cast<unsigned>(row.size() - 1), row.back()});
        std::copy_n(row.begin(), lut.count, lut.fanins);
    }
    return found;
}

inline Program* new_program(unsigned inputs, const Rows& rows, const std::vector<unsigned>& paces,
                            unsigned register_bytes) {
    return new Program(gates_of(inputs, rows), paces, register_bytes);
}

enum EditorKind : unsigned { PRUNER, GATE_WALK, LUT_WALK };

inline AnyEditor* new_editor(unsigned kind, const Rows& rows, const NetSample& sample,
                             NetRules rules, const Dice& dice) {
    const unsigned inputs = sample.reference->inputs;
    if (kind == PRUNER) return new Pruner(gates_of(inputs, rows), sample, rules, dice);
    if (kind == GATE_WALK)
        return new Walk<GateReplacements>(gates_of(inputs, rows), sample, rules, dice);
    return new Walk<LutReplacements>(luts_of(inputs, rows), sample, rules, dice);
}

}  // namespace symals
