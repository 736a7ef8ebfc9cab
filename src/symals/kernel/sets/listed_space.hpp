// Sets of listed vectors: bit k stands for the k-th vector, and no other vector exists.
#pragma once

#include <stdexcept>

#include "sets/bit_tables.hpp"

namespace symals {

class ListedSpace final : public BitTables {
public:
    // `all` has a bit for each vector, and each column has those on which its input is 1.
    ListedSpace(const Number& all, const std::vector<Number>& columns, std::size_t memory)
        : BitTables(columns.size(), index_bits(all.size()), all, memory),
          size_(all.size()),
          remembered_(std::clamp<std::size_t>(memory / 8 / (sizeof(Word) * size_), 1, MOST_CUBES)) {
        for (const Number& column : columns) {
            const Set ones = from_bits(column);
            literals_.push_back(complement(ones));
            literals_.push_back(ones);
        }
    }

    Set from_bits(const Number& bits) {
        const Word* valid = words(full_);
        return made({}, [&](unsigned k) { return k < bits.size() ? bits[k] & valid[k] : 0; });
    }

    Set cube(const Positions& part) override {
        if (part.size() <= 1) return part.empty() ? full_ : literals_[part[0]];
        Word mixed = 0;
        for (unsigned literal : part) mixed = (mixed + literal + 1) * 0x9E3779B97F4A7C15;
        Remembered& known = remembered_[(mixed >> 32) % remembered_.size()];
        if (known.part != part) {
            Set vectors = both(literals_[part[0]], literals_[part[1]]);
            for (std::size_t k = 2; k < part.size(); ++k) keep(writable(vectors), part[k]);
            known = {part, std::move(vectors)};
        }
        return known.vectors;
    }

    Set uncovered(const Positions& part, const std::vector<const Positions*>& others) override {
        Set left = both(cube(part), full_);
        Word* bits = writable(left);
        for (const Positions* other : others) {
            const Set covering = cube(*other);
            const Word* covered = words(covering);
            for (std::size_t k = 0, size = size_; k < size; ++k) bits[k] &= ~covered[k];
        }
        return left;
    }

    bool meets(const Positions& part, const Set& first, const Set& second) override {
        const Set vectors = cube(part);
        const Word *a = words(vectors), *b = words(first), *c = words(second);
        for (std::size_t k = 0; k < size_; ++k) {
            if (a[k] & b[k] & c[k]) return true;
        }
        return false;
    }

    Positions supercube(const Positions& known, const Set& first, const Set& second) override {
        const Set vectors = both(cube(known), both(first, second));
        const Positions used = used_words(vectors);
        Positions hull;
        for (unsigned literal = 0; literal < 2 * inputs; ++literal) {
            if (!has_any(vectors, used, literal ^ 1)) hull.push_back(literal);
        }
        return hull;
    }

    Positions member(const Set& vectors, const Positions& near) override {
        Set left = both(vectors, full_);
        const Positions used = used_words(left);
        Positions minterm = near;
        for (auto literal = minterm.rbegin(); literal != minterm.rend(); ++literal) {
            if (!has_any(left, used, *literal)) *literal ^= 1;
            for (unsigned k : used) writable(left)[k] &= words(literals_[*literal])[k];
        }
        return minterm;
    }

    Positions blocked(Positions part, const Set& first, const Set& second) override {
        const Set beside = just_outside(part, first, second);
        const auto is_free = [&](unsigned literal) { return !meets({literal ^ 1}, beside, full_); };
        part.erase(std::remove_if(part.begin(), part.end(), is_free), part.end());
        return part;
    }

    // A literal can go if those that stay, and those not yet tried, keep the product out.
    Positions prime(Positions part, const Positions& literals, const Set& first,
                    const Set& second) override {
        Positions tried;
        for (unsigned literal : literals) {
            const auto place = std::find(part.begin(), part.end(), literal);
            if (place == part.end()) continue;
            tried.push_back(literal);
            part.erase(place);
        }
        std::vector<Set> untried{full_};
        for (std::size_t k = tried.size(); k-- > 1;) {
            untried.push_back(both(untried.back(), literals_[tried[k]]));
        }
        Set staying = both(cube(part), both(first, second));
        for (unsigned literal : tried) {
            if (meets({literal ^ 1}, staying, untried.back())) {
                part.push_back(literal);
                keep(writable(staying), literal);
            }
            untried.pop_back();
        }
        return part;
    }

    Measure* new_measure(const std::vector<Odds>& odds, const Number&) override {
        if (!odds.empty()) throw std::invalid_argument("listed vectors are only counted here");
        return new Count(*this);
    }

private:
    static constexpr std::size_t MOST_CUBES = 8192;

    struct Remembered {
        Positions part;
        Set vectors;
    };

    struct Count final : WordCount<Count> {
        explicit Count(ListedSpace& owner) : space(owner) {}
        std::vector<std::pair<unsigned, Number>> of_flips(Positions part, const Set& first,
                                                          const Set& second,
                                                          const Number& most) override {
            const Set beside = space.just_outside(part, first, second);
            std::vector<std::pair<unsigned, Number>> found;
            for (unsigned literal : part) {
                Number weight{count({literal ^ 1}, beside, beside)};
                if (!is_less(most, weight)) found.emplace_back(literal, std::move(weight));
            }
            return found;
        }
        Word count(const Positions& part, const Set& first, const Set& second) const {
            const Set vectors = space.cube(part);
            const Word *a = words(vectors), *b = words(first), *c = words(second);
            Word found = 0;
            for (std::size_t k = 0; k < space.size_; ++k) found += count_bits(a[k] & b[k] & c[k]);
            return found;
        }
        ListedSpace& space;
    };

    static const Word* words(const Set& vectors) { return table(vectors).words.data(); }

    static unsigned index_bits(std::size_t size) {
        unsigned bits = 0;
        while (std::size_t{1} << bits < size) ++bits;
        return bits;
    }

    void keep(Word* bits, unsigned literal) const {
        const Word* holding = words(literals_[literal]);
        for (std::size_t k = 0, size = size_; k < size; ++k) bits[k] &= holding[k];
    }

    Positions used_words(const Set& vectors) const {
        Positions used;
        for (unsigned k = 0; k < size_; ++k) {
            if (words(vectors)[k]) used.push_back(k);
        }
        if (used.empty()) throw std::invalid_argument("an empty set has no member");
        return used;
    }

    bool has_any(const Set& vectors, const Positions& used, unsigned literal) const {
        const Word *bits = words(vectors), *holding = words(literals_[literal]);
        return std::any_of(used.begin(), used.end(),
                           [=](unsigned k) { return bits[k] & holding[k]; });
    }

    // The vectors of both sets that lack at most one literal of the part.
    Set just_outside(const Positions& part, const Set& first, const Set& second) {
        Set inside = both(first, second), beside = both(first, second);
        Word *none = writable(inside), *one = writable(beside);
        for (unsigned literal : part) {
            const Word* holding = words(literals_[literal]);
            for (std::size_t k = 0, size = size_; k < size; ++k) {
                one[k] = (one[k] & holding[k]) | none[k];
                none[k] &= holding[k];
            }
        }
        return beside;
    }

    // The words that hold vectors. A table may have more.
    const std::size_t size_;
    std::vector<Set> literals_;
    // The cubes of a cover all overlap here, and so each is asked for again and again.
    std::vector<Remembered> remembered_;
};

}  // namespace symals
