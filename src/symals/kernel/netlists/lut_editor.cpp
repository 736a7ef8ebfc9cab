#include "netlists/editors.hpp"
#include "netlists/lut_replacements.hpp"
#include "netlists/walk.hpp"

symals::AnyEditor* symals::new_lut_editor(const Netlist<Lut>& start, const NetSample& sample,
                                          NetRules rules, const Dice& dice) {
    return new Walk<LutReplacements>(start, sample, rules, dice);
}
