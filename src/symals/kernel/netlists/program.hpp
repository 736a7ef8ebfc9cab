// Fixed gates, compiled for simulation on a chunk of vectors at a time.
//
// Inverters cost nothing, since each value is held in whichever polarity its operation gives. A
// value's slot is used again after its last reader, so that most of them stay in the nearest cache.
#pragma once

#include <algorithm>
#include <numeric>

#include "dice.hpp"
#include "netlists/nodes.hpp"

namespace symals {

// One bit for each of some vectors.
using Mask = std::vector<Word>;

inline Chunk slice(const Mask& mask, std::size_t chunk) {
    Chunk found{};
    for (std::size_t w = 0; w < CHUNK_WORDS && chunk * CHUNK_WORDS + w < mask.size(); ++w)
        found.words[w] = mask[chunk * CHUNK_WORDS + w];
    return found;
}

// An input's chance of being 1, in 64 binary places.
struct Chance {
    Word fraction;
    bool is_certain;
};

// Each bit is 1 if a random fraction is below the chance. Their places are compared one by one.
inline void draw(Chance chance, Dice& dice, Chunk& chunk) {
    for (Word& word : chunk.words) {
        word = -Word{chance.is_certain};
        Word open = ~word;
        for (Word rest = chance.fraction; rest != 0 && open != 0; rest <<= 1) {
            const Word coins = dice.word(), is_one = -(rest >> (WORD_BITS - 1));
            word |= open & is_one & ~coins;
            open &= ~(coins ^ is_one);
        }
    }
}

class Program {
public:
    // An input of a lower pace changes more often. A gate is then simulated only when one of its
    // inputs has changed. With no paces, every gate is simulated every time.
    Program(const Netlist<Gate>& netlist, std::vector<unsigned> paces, unsigned register_bytes)
        : inputs(netlist.inputs), register_bytes(std::min(register_bytes, widest_registers())) {
        netlist.check();
        paces.resize(inputs);
        const unsigned slowest =
            1 + std::accumulate(paces.begin(), paces.end(), 0u,
                                [](unsigned a, unsigned b) { return std::max(a, b); });
        paces.insert(paces.begin(), slowest);
        for (const Gate& gate : netlist.nodes)
            paces.push_back(std::min(paces[gate.fanins[0] / 2], paces[gate.fanins[1] / 2]));
        std::vector<unsigned> order(netlist.nodes.size());
        std::iota(order.begin(), order.end(), inputs + 1);
        std::stable_sort(order.begin(), order.end(),
                         [&](unsigned a, unsigned b) { return paces[a] > paces[b]; });
        starts_.assign(slowest + 1, 0);
        for (const unsigned node : order) {
            for (unsigned pace = 0; pace < paces[node]; ++pace) ++starts_[pace];
        }
        compile(netlist, order, paces);
    }

    // The constant is in slot 0, and input i in slot i + 1.
    std::vector<Chunk> new_slots() const { return std::vector<Chunk>(slots_); }

    // After the inputs of this pace and of all lower ones have changed.
    template <typename Bits>
    INLINED void run(Chunk* slots, unsigned pace = ~0u) const {
        const Step* step = steps_.data() + (pace < starts_.size() ? starts_[pace] : 0);
        for (const Step* end = steps_.data() + steps_.size(); step != end; ++step) {
            const Bits first = slots[step->first], second = slots[step->second];
            if (step->operation == AND) {
                (first & second).store(slots[step->result]);
            } else if (step->operation == XOR) {
                (first ^ second).store(slots[step->result]);
            } else if (step->operation == OR) {
                (first | second).store(slots[step->result]);
            } else {
                (~first & second).store(slots[step->result]);
            }
        }
    }

    template <typename Bits>
    INLINED Bits end(const Chunk* slots, std::size_t position) const {
        return Bits(slots[ends_[position] / 2]).inverted_if(ends_[position] % 2);
    }

    std::size_t ends() const { return ends_.size(); }

    // Of each end, where the inputs have these values.
    std::vector<Mask> values(const std::vector<Mask>& columns, std::size_t chunks) const {
        if (columns.size() != inputs) throw std::invalid_argument("the columns do not fit");
        std::vector<Mask> found(ends(), Mask(chunks * CHUNK_WORDS));
        std::vector<Chunk> slots = new_slots();
        with_registers(register_bytes, [&](auto bits) INLINED {
            using Bits = decltype(bits);
            for (std::size_t c = 0; c < chunks; ++c) {
                for (unsigned i = 0; i < inputs; ++i) slots[i + 1] = slice(columns[i], c);
                run<Bits>(slots.data());
                for (std::size_t k = 0; k < found.size(); ++k) {
                    Chunk value;
                    end<Bits>(slots.data(), k).store(value);
                    std::copy_n(value.words, CHUNK_WORDS, &found[k][c * CHUNK_WORDS]);
                }
            }
        });
        return found;
    }

    const unsigned inputs, register_bytes;

private:
    enum Operation : unsigned { AND, XOR, OR, NOT_AND };

    struct Step {
        unsigned first, second, result;
        Operation operation;
    };

    void compile(const Netlist<Gate>& netlist, const std::vector<unsigned>& order,
                 const std::vector<unsigned>& paces) {
        // A value that an end or a quicker gate reads keeps its slot for good, and shares it with
        // none.
        std::vector<unsigned> readers(paces.size()), vacant;
        std::vector<char> is_kept(paces.size());
        std::fill_n(is_kept.begin(), inputs + 1, true);
        for (const Wire wire : netlist.ends) is_kept[wire / 2] = true;
        for (const unsigned node : order) {
            for (const Wire fanin : netlist.nodes[node - inputs - 1].fanins) {
                ++readers[fanin / 2];
                is_kept[fanin / 2] |= paces[fanin / 2] != paces[node];
            }
        }
        std::vector<Wire> held(paces.size());
        for (slots_ = 0; slots_ <= inputs; ++slots_) held[slots_] = 2 * slots_;
        for (const unsigned node : order) {
            const Gate& gate = netlist.nodes[node - inputs - 1];
            Wire first = held[gate.fanins[0] / 2] ^ gate.fanins[0] % 2;
            Wire second = held[gate.fanins[1] / 2] ^ gate.fanins[1] % 2;
            for (const Wire fanin : gate.fanins) {
                if (--readers[fanin / 2] == 0 && !is_kept[fanin / 2])
                    vacant.push_back(held[fanin / 2] / 2);
            }
            if (is_kept[node] || vacant.empty()) vacant.push_back(slots_++);
            if (second % 2) std::swap(first, second);
            const Operation operation = gate.is_xor  ? XOR
                                        : second % 2 ? OR
                                        : first % 2  ? NOT_AND
                                                     : AND;
            held[node] = 2 * vacant.back() + (gate.is_xor ? (first ^ second) % 2 : operation == OR);
            steps_.push_back({first / 2, second / 2, vacant.back(), operation});
            vacant.pop_back();
        }
        for (const Wire wire : netlist.ends) ends_.push_back(held[wire / 2] ^ wire % 2);
    }

    std::vector<Step> steps_;
    // By pace: the first step that a change at that pace reaches.
    std::vector<std::size_t> starts_;
    std::vector<Wire> ends_;
    unsigned slots_ = 0;
};

}  // namespace symals
