// Truth tables: bit v is the vector whose input i is bit i of v. A cube's query visits only the
// words that the cube touches.
#pragma once

#include <stdexcept>

#include "sets/bit_tables.hpp"

namespace symals {

class TableSpace final : public BitTables {
public:
    // The lowest inputs choose a bit within a word, and the others choose the word.
    static constexpr unsigned LOW_INPUTS = 6;
    static constexpr Word WHERE_ONE[LOW_INPUTS] = {
        0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
        0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000,
    };

    TableSpace(unsigned count, std::size_t memory)
        : BitTables(count, index_bits(count), Number(1u << index_bits(count), valid_bits(count)),
                    memory),
          valid_(valid_bits(count)) {
        for (unsigned i = 0; i < count; ++i) {
            const unsigned index = i < LOW_INPUTS ? 0 : 1u << (i - LOW_INPUTS);
            halves_.push_back({{index, 0}, i < LOW_INPUTS ? ~WHERE_ONE[i] : valid_});
            halves_.push_back({{index, index}, i < LOW_INPUTS ? WHERE_ONE[i] : valid_});
        }
    }

    Set cube(const Positions& part) override {
        const Region region = region_of(part);
        return made(region.span, [=](unsigned) { return region.bits; });
    }

    Set uncovered(const Positions& part, const std::vector<const Positions*>& others) override {
        Set left = cube(part);
        Word* words = writable(left);
        for (const Positions* other : others) {
            const Region region = region_of(*other);
            for_each(region.span & table(left).span, [=](unsigned k) { words[k] &= ~region.bits; });
        }
        return left;
    }

    bool meets(const Positions& part, const Set& first, const Set& second) override {
        const Product product = product_of(part, first, second);
        return product.bits && any_of(product.span, product);
    }

    Positions supercube(const Positions& known, const Set& first, const Set& second) override {
        const Product product = product_of(known, first, second);
        Word bits = 0;
        unsigned ones = 0, zeros = 0;
        for_each(product.span, [&](unsigned k) {
            if (const Word word = product(k)) {
                bits |= word;
                ones |= k;
                zeros |= ~k;
            }
        });
        Positions hull;
        for (unsigned i = 0; i < inputs; ++i) {
            const bool is_low = i < LOW_INPUTS;
            const bool has_one = is_low ? bits & WHERE_ONE[i] : ones >> (i - LOW_INPUTS) & 1;
            const bool has_zero = is_low ? bits & ~WHERE_ONE[i] : zeros >> (i - LOW_INPUTS) & 1;
            if (has_one != has_zero) hull.push_back(2 * i + has_one);
        }
        return hull;
    }

    Positions member(const Set& vectors, const Positions& near) override {
        unsigned wanted = 0;
        for (unsigned literal : near) wanted |= (literal & 1) << (literal >> 1);
        // Indices in the order of their difference from the wanted one, so the first is nearest.
        const Table& found = table(vectors);
        const unsigned flip = wanted >> LOW_INPUTS & ~found.span.fixed;
        unsigned nearest = 0;
        any_of(found.span, [&](unsigned k) { return found.words[nearest = k ^ flip] != 0; });
        Word bits = found.words[nearest];
        if (bits == 0) throw std::invalid_argument("an empty set has no member");
        for (unsigned i = LOW_INPUTS; i-- > 0;) {
            if (const Word agreeing = bits & (wanted >> i & 1 ? WHERE_ONE[i] : ~WHERE_ONE[i]))
                bits = agreeing;
        }
        const unsigned vector = nearest << LOW_INPUTS | lowest_bit(bits);
        Positions minterm;
        for (unsigned i = 0; i < inputs; ++i) minterm.push_back(2 * i + (vector >> i & 1));
        return minterm;
    }

    Measure* new_measure(const std::vector<Odds>& odds, const Number&) override {
        if (!odds.empty()) throw std::invalid_argument("tables are only counted here");
        return new Count(*this);
    }

private:
    struct Region {
        Span span;
        Word bits;
    };

    // The words of a cube and two sets together. `bits` is 0 if their spans do not meet.
    struct Product : Region {
        const Word *first, *second;
        Word operator()(unsigned k) const { return first[k] & second[k] & bits; }
    };

    struct Count final : WordCount<Count> {
        explicit Count(TableSpace& owner) : space(owner) {}
        Word count(const Positions& part, const Set& first, const Set& second) const {
            const Product product = space.product_of(part, first, second);
            Word found = 0;
            space.for_each(product.span, [&](unsigned k) { found += count_bits(product(k)); });
            return found;
        }
        TableSpace& space;
    };

    static unsigned index_bits(unsigned count) {
        return count > LOW_INPUTS ? count - LOW_INPUTS : 0;
    }
    static Word valid_bits(unsigned count) {
        return count < LOW_INPUTS ? (Word{1} << (1u << count)) - 1 : ~Word{0};
    }

    Region region_of(const Positions& part) const {
        Region region{{}, valid_};
        for (unsigned literal : part) {
            const Region& half = halves_[literal];
            region = {region.span & half.span, region.bits & half.bits};
        }
        return region;
    }

    Product product_of(const Positions& part, const Set& first, const Set& second) const {
        Region region = region_of(part);
        for (const Span span : {table(first).span, table(second).span}) {
            region = region.span.meets(span) ? Region{region.span & span, region.bits}
                                             : Region{{last_index_, 0}, 0};
        }
        return {region, table(first).words.data(), table(second).words.data()};
    }

    const Word valid_;
    // By literal.
    std::vector<Region> halves_;
};

}  // namespace symals
