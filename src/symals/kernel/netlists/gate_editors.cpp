#include "netlists/editors.hpp"
#include "netlists/gate_replacements.hpp"
#include "netlists/pruner.hpp"
#include "netlists/walk.hpp"

symals::AnyEditor* symals::new_gate_editor(const Netlist<Gate>& start, const NetSample& sample,
                                           NetRules rules, const Dice& dice, bool prunes) {
    if (prunes) return new Pruner(start, sample, rules, dice);
    return new Walk<GateReplacements>(start, sample, rules, dice);
}
