// The exact weight of the product of a cube and two BDDs, in integers of any width.
#pragma once

#include "sets/bdd_search.hpp"

namespace symals {

// A node's value is the chance of its set times `total`, a whole number whatever the variable
// order.
class BddMeasure final : public Measure {
public:
    // `total` has a spare bit. The odds are by input, and each pair sums to less than 2**63.
    BddMeasure(CuddNodes& nodes, BddSearch& search, std::vector<Odds> odds, Number total)
        : nodes_(nodes),
          search_(search),
          odds_(std::move(odds)),
          total_(std::move(total)),
          memo_(total_.size(), nodes.memo_memory),
          stack_((nodes.inputs + 2) * total_.size()) {}

    Number of(const Positions& part, const Set& first, const Set& second) override {
        return weigh(part, first.handle(), second.handle());
    }

    // `second` lacks few vectors and is the larger BDD, so `first` alone rules out most flips.
    std::vector<std::pair<unsigned, Number>> of_flips(Positions part, const Set& first,
                                                      const Set& second,
                                                      const Number& most) override {
        const Number hopeless = sum(most, weigh({}, second.handle() ^ 1, nodes_.one));
        std::vector<std::pair<unsigned, Number>> found;
        for (unsigned& literal : part) {
            literal ^= 1;
            Number weight = weigh(part, first.handle(), nodes_.one);
            if (second.handle() != nodes_.one && !is_less(hopeless, weight)) {
                weight = weigh(part, first.handle(), second.handle());
            }
            literal ^= 1;
            if (!is_less(most, weight)) found.emplace_back(literal, std::move(weight));
        }
        return found;
    }

private:
    Number weigh(const Positions& part, Edge first, Edge second) {
        search_.assume(part);
        memo_.start_walk();
        const std::size_t width = total_.size();
        Word* value = stack_.data();
        if (width == 1) {
            walk<1>(first, second, value);
        } else if (width == 2) {
            walk<2>(first, second, value);
        } else {
            walk<0>(first, second, value);
        }
        // That was the chance within the cube. Each literal of it is a node with one empty branch.
        for (unsigned literal : part) {
            std::fill_n(value + width, width, 0);
            if (literal & 1) std::swap_ranges(value, value + width, value + width);
            mix(literal >> 1, value, width);
        }
        return Number(value, value + width);
    }

    // Writes to `value`, and uses the words after it. A width of 0 is known only at run time.
    template <std::size_t fixed_width>
    void walk(Edge first, Edge second, Word* value) {
        const std::size_t width = fixed_width ? fixed_width : total_.size();
        first = search_.follow(first);
        second = search_.follow(second);
        if (first == nodes_.zero || second == nodes_.zero || first == (second ^ 1)) {
            std::fill_n(value, width, 0);
            return;
        }
        if (first == nodes_.one || first == second) first = std::exchange(second, nodes_.one);
        if (first == nodes_.one) {
            std::copy_n(total_.data(), width, value);
            return;
        }
        const unsigned first_level = nodes_.level(first), second_level = nodes_.level(second);
        const unsigned top = std::min(first_level, second_level);
        const Word tag = search_.tag(top);
        if (const Word* known = memo_.find(first, second, tag)) {
            std::copy_n(known, width, value);
            return;
        }
        nodes_.step();
        const bool splits_first = first_level == top, splits_second = second_level == top;
        Edge if_zero = splits_first ? CuddNodes::low(first) : first;
        Edge if_one = splits_first ? CuddNodes::high(first) : first;
        if (splits_first && second != nodes_.one) {
            if (!search_.is_alive(if_zero)) if_zero = nodes_.zero;
            if (!search_.is_alive(if_one)) if_one = nodes_.zero;
        }
        walk<fixed_width>(if_zero, splits_second ? CuddNodes::low(second) : second, value);
        walk<fixed_width>(if_one, splits_second ? CuddNodes::high(second) : second, value + width);
        mix(nodes_.input(splits_first ? first : second), value, width);
        std::copy_n(value, width, memo_.store(first, second, tag));
    }

    // `value` holds the values of an input's two branches, and gets their weighted mean.
    void mix(unsigned input, Word* value, std::size_t width) const {
        const Odds odds = odds_.empty() ? Odds{1, 1} : odds_[input];
        __uint128_t carry = 0;
        if (odds.zero == 1 && odds.one == 1) {
            for (std::size_t k = 0; k < width; ++k) {
                carry += __uint128_t{value[k]} + value[width + k];
                value[k] = static_cast<Word>(carry);
                carry >>= WORD_BITS;
            }
            for (std::size_t k = 0; k < width; ++k) {
                value[k] = value[k] >> 1 | (k + 1 < width ? value[k + 1] << (WORD_BITS - 1) : 0);
            }
            return;
        }
        for (std::size_t k = 0; k < width; ++k) {
            carry += __uint128_t{value[k]} * odds.zero + __uint128_t{value[width + k]} * odds.one;
            value[k] = static_cast<Word>(carry);
            carry >>= WORD_BITS;
        }
        for (std::size_t k = width; k-- > 0;) {
            carry = carry << WORD_BITS | value[k];
            value[k] = static_cast<Word>(carry / (odds.zero + odds.one));
            carry %= odds.zero + odds.one;
        }
    }

    CuddNodes& nodes_;
    BddSearch& search_;
    const std::vector<Odds> odds_;
    const Number total_;
    Memo memo_;
    Number stack_;
};

}  // namespace symals
