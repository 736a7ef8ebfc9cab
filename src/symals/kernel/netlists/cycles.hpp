// Runs gates and registers cycle by cycle, on 0, 1 and x. `sets/cycles.py` says what is passed.
#pragma once

#include "netlists/program.hpp"

namespace symals {

// Each word holds, for up to 64 runs, whether one wire is surely 1.
inline std::vector<Mask> run_cycles(const Netlist<Gate>& logic,
                                    const std::vector<unsigned>& initial,
                                    const std::vector<Mask>& levels, std::size_t cycles,
                                    std::size_t runs) {
    logic.check();
    const std::size_t registers = initial.size() / 2, words = cycles * runs / WORD_BITS + 1;
    if (logic.ends.size() < registers) throw std::invalid_argument("the registers do not fit");
    const std::size_t watched = 2 * (logic.ends.size() - registers), state = 2 + levels.size();
    std::vector<Mask> found(watched, Mask(words)), given = levels;
    for (Mask& mask : given) mask.resize(words);
    std::vector<Word> sure(2 * (1 + logic.inputs + logic.nodes.size())), next(initial.size());
    const auto end = [&](std::size_t k) { return sure[logic.ends[k / 2] ^ k % 2]; };
    sure[TRUE_WIRE] = ~Word{0};
    for (std::size_t first = 0; first < runs; first += WORD_BITS) {
        const std::size_t lanes = std::min<std::size_t>(runs - first, WORD_BITS);
        for (std::size_t k = 0; k < initial.size(); ++k) next[k] = -Word{initial[k] != 0};
        for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
            std::fill_n(&sure[2], given.size(), 0);
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const std::size_t bit = (first + lane) * cycles + cycle;
                for (std::size_t k = 0; k < given.size(); ++k)
                    sure[2 + k] |= (given[k][bit / WORD_BITS] >> bit % WORD_BITS & 1) << lane;
            }
            Word* own = std::copy(next.begin(), next.end(), sure.data() + state);
            for (const Gate& gate : logic.nodes) {
                const Word a = sure[gate.fanins[0]], not_a = sure[gate.fanins[0] ^ 1];
                const Word b = sure[gate.fanins[1]], not_b = sure[gate.fanins[1] ^ 1];
                *own++ = gate.is_xor ? (a & not_b) | (not_a & b) : a & b;
                *own++ = gate.is_xor ? (a & b) | (not_a & not_b) : not_a | not_b;
            }
            for (std::size_t k = 0; k < next.size(); ++k) next[k] = end(watched + k);
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                const std::size_t bit = (first + lane) * cycles + cycle;
                for (std::size_t k = 0; k < watched; ++k)
                    found[k][bit / WORD_BITS] |= (end(k) >> lane & 1) << bit % WORD_BITS;
            }
        }
    }
    return found;
}

}  // namespace symals
