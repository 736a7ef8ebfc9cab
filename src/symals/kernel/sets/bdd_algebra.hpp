// The operations that build BDDs.
#pragma once

#include "sets/cudd_nodes.hpp"

namespace symals {

// Added to a tag from `new_tags`.
enum Operation : Word { AND, XOR, IS_ALIVE, SEARCH, WITHIN_CUBE };

class BddAlgebra : public CuddNodes {
public:
    using CuddNodes::CuddNodes;

    bool equal(const Set& first, const Set& second) override {
        return first.handle() == second.handle();
    }
    Word hash(const Set& vectors) override {
        return vectors.handle() >> 5 ^ (vectors.handle() & 1) << 30;
    }
    Set empty() override { return Set(this, zero); }
    Set complement(const Set& vectors) override { return Set(this, vectors.handle() ^ 1); }

    Set cube(const Positions& part) override {
        collect_if_due();
        return Set(this, product(part));
    }

    Set both(const Set& first, const Set& second) override {
        collect_if_due();
        return Set(this, apply<AND>(first.handle(), second.handle()));
    }

    Set either(const Set& first, const Set& second) override {
        collect_if_due();
        return Set(this, join(first.handle(), second.handle()));
    }

    Set minus(const Set& first, const Set& second) override {
        collect_if_due();
        return Set(this, apply<AND>(first.handle(), second.handle() ^ 1));
    }

    Set differ(const Set& first, const Set& second) override {
        collect_if_due();
        return Set(this, apply<XOR>(first.handle(), second.handle()));
    }

    Set choose(const Set& where, const Set& inside, const Set& outside) override {
        if (inside.handle() == (outside.handle() ^ 1)) return differ(where, outside);
        return either(both(where, inside), minus(outside, where));
    }

    Set uncovered(const Positions& part, const std::vector<const Positions*>& others) override {
        collect_if_due();
        Positions region = part;
        std::vector<const Positions*> left = others;
        if (!narrow(region, left)) return empty();

        // What is left of each cube, as 2 * level + value from the top, ended by END.
        Positions literals, starts;
        for (const Positions* other : left) {
            starts.push_back(static_cast<unsigned>(literals.size()));
            for (unsigned literal : *other) {
                if (!is_given_[literal]) literals.push_back(by_level(literal));
            }
            std::sort(literals.begin() + starts.back(), literals.end());
            literals.push_back(END);
        }
        std::vector<const unsigned*> cubes;
        for (unsigned start : starts) cubes.push_back(&literals[start]);
        const Edge covered = sum(cubes.data(), cubes.data() + cubes.size());
        return Set(this, apply<AND>(product(region), covered ^ 1));
    }

private:
    static constexpr unsigned END = UINT_MAX;

    unsigned by_level(unsigned literal) const {
        return 2 * level_of_input(literal >> 1) + (literal & 1);
    }

    Edge join(Edge first, Edge second) { return apply<AND>(first ^ 1, second ^ 1) ^ 1; }

    template <Operation operation>
    Edge apply(Edge first, Edge second) {
        if (first > second) std::swap(first, second);
        if constexpr (operation == AND) {
            if (first == zero || second == zero || first == (second ^ 1)) return zero;
            if (first == one || first == second) return second;
            if (second == one) return first;
        } else {
            if (node(first) == node(second)) return first == second ? zero : one;
            if (is_constant(first)) return second ^ (first == one);
            if (is_constant(second)) return first ^ (second == one);
        }
        const Word tag = CuddNodes::generation() + operation;
        if (const Word* known = memo.find(first, second, tag)) return *known;
        step();
        const unsigned first_level = level(first), second_level = level(second);
        const bool splits_first = first_level <= second_level,
                   splits_second = second_level <= first_level;
        const Edge if_zero = apply<operation>(splits_first ? low(first) : first,
                                              splits_second ? low(second) : second);
        const Edge if_one = apply<operation>(splits_first ? high(first) : first,
                                             splits_second ? high(second) : second);
        Edge result;
        // Most edits leave most of a set as it is, which needs no look into the unique table.
        if (splits_first && if_zero == low(first) && if_one == high(first)) {
            result = first;
        } else if (splits_second && if_zero == low(second) && if_one == high(second)) {
            result = second;
        } else {
            result = make(node(splits_first ? first : second)->index, if_zero, if_one);
        }
        return *memo.store(first, second, tag) = result;
    }

    Edge product(Positions part) {
        for (unsigned& literal : part) literal = by_level(literal);
        std::sort(part.rbegin(), part.rend());
        Edge edge = one;
        for (unsigned literal : part) {
            const unsigned variable = variable_at(literal >> 1);
            edge = literal & 1 ? make(variable, zero, edge) : make(variable, edge, zero);
        }
        return edge;
    }

    // A cube with one literal beyond the region covers half of it, so the region shrinks to the
    // other half, which many cubes then miss. False if nothing of it is left.
    bool narrow(Positions& region, std::vector<const Positions*>& cubes) {
        is_given_.assign(2 * inputs, false);
        for (unsigned literal : region) is_given_[literal] = true;
        for (bool has_shrunk = true; has_shrunk;) {
            has_shrunk = false;
            std::size_t kept = 0;
            for (const Positions* other : cubes) {
                unsigned beyond = 0, last = 0, opposed = 0;
                for (unsigned literal : *other) {
                    opposed |= is_given_[literal ^ 1];
                    beyond += !is_given_[literal];
                    last = is_given_[literal] ? last : literal;
                }
                if (opposed) continue;
                if (beyond == 0) return false;
                if (beyond == 1) {
                    region.push_back(last ^ 1);
                    is_given_[last ^ 1] = has_shrunk = true;
                } else {
                    cubes[kept++] = other;
                }
            }
            cubes.resize(kept);
        }
        return true;
    }

    // The union of cubes, split at their top level. Each pointer moves on as its literals are used.
    Edge sum(const unsigned** begin, const unsigned** end) {
        if (begin == end) return zero;
        step();
        unsigned top = END;
        for (auto cube = begin; cube != end; ++cube) {
            if (**cube == END) return one;
            top = std::min(top, **cube & ~1u);
        }
        const auto ones =
            std::partition(begin, end, [=](const unsigned* cube) { return *cube == top; });
        const auto rest =
            std::partition(ones, end, [=](const unsigned* cube) { return *cube == top + 1; });
        for (auto cube = begin; cube != rest; ++cube) ++*cube;
        const Edge below = sum(rest, end);
        if (below == one) return one;
        const Edge if_zero = join(sum(begin, ones), below), if_one = join(sum(ones, rest), below);
        return make(variable_at(top >> 1), if_zero, if_one);
    }

    std::vector<unsigned char> is_given_;
};

}  // namespace symals
