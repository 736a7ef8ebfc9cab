// What each vector of a chunk loses, given the outputs' values. `accuracy/losses.py` defines it.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "loss.hpp"
#include "netlists/chunks.hpp"

namespace symals {

// A whole number for each vector of a chunk. Planes from `used` on count as 0, whatever they hold.
struct Planes {
    std::vector<Chunk> planes;
    std::size_t used = 0;
    // Where the number is negative.
    Chunk negative{};

    template <typename Bits>
    INLINED Bits at(std::size_t k) const {
        return k < used ? Bits(planes[k]) : Bits();
    }

    template <typename Bits>
    INLINED void trim(std::size_t most) {
        for (used = most; used > 0 && !Bits(planes[used - 1]).any();) --used;
    }
};

struct OutputWord {
    // The lowest bit first.
    std::vector<unsigned> outputs;
    bool is_signed;
};

// By word: the distance that no vector may exceed, its lowest bit first; empty if there is none.
// Last comes the same for the number of wrong outputs.
using Limits = std::vector<std::vector<bool>>;

class Losses {
public:
    Losses(unsigned outputs, std::vector<OutputWord> words, std::vector<Total> totals)
        : words(std::move(words)),
          totals(std::move(totals)),
          wrong_(outputs),
          actual_(outputs),
          turns_(outputs) {
        bool fits = true;
        for (const OutputWord& word : this->words) {
            for (const unsigned output : word.outputs) fits &= output < outputs;
            distances_.push_back({std::vector<Chunk>(word.outputs.size())});
            square_.resize(std::max(square_.size(), 2 * word.outputs.size()));
        }
        for (const Total& total : this->totals) {
            fits &= total.quantity < DISTANCE
                        ? !total.is_squared
                        : total.quantity == DISTANCE && total.word < this->words.size();
            if (total.quantity == WRONG_OUTPUTS) count_wrong_outputs();
        }
        if (!fits) throw std::invalid_argument("the sample does not fit the netlist");
        limits_.resize(this->words.size() + 1);
    }

    // The planes that a total's loss takes, before it is weighed.
    std::size_t planes_of(const Total& total) const {
        if (total.quantity != DISTANCE)
            return total.quantity == ANY_WRONG ? 1 : wrong_count_.size();
        return words[total.word].outputs.size() * (1 + total.is_squared);
    }

    void set_limits(const Limits& limits) {
        bool fits = limits.size() == words.size() + 1;
        for (std::size_t w = 0; fits && w < words.size(); ++w)
            fits &= limits[w].empty() || limits[w].size() == words[w].outputs.size();
        if (fits && !limits.back().empty()) {
            count_wrong_outputs();
            fits = limits.back().size() == wrong_count_.size();
        }
        if (!fits) throw std::invalid_argument("the limits do not fit the words");
        limits_ = limits;
    }

    // A chunk begins here. Then each output that may be wrong is added, and then it is finished.
    template <typename Bits>
    INLINED void begin() {
        ++turn_;
        Bits().store(any_wrong_);
        Bits().store(forbidden);
        for (Chunk& plane : wrong_count_) Bits().store(plane);
    }

    // Returns whether it is wrong anywhere.
    template <typename Bits>
    INLINED bool add(unsigned output, const Chunk& actual, const Chunk& ones, const Chunk& cares,
                     const Chunk& exact) {
        Bits wrong = (Bits(actual) ^ ones) & cares;
        if (!wrong.any()) return false;
        turns_[output] = turn_;
        actual_[output] = &actual;
        wrong.store(wrong_[output]);
        (wrong | any_wrong_).store(any_wrong_);
        ((wrong & exact) | forbidden).store(forbidden);
        for (Chunk& plane : wrong_count_) {
            const Bits before = plane;
            (before ^ wrong).store(plane);
            wrong &= before;
        }
        return true;
    }

    // On the `strict` vectors nothing may be wrong. Each loss is multiplied by its factor.
    template <typename Bits>
    INLINED void finish(const Chunk& strict, const std::vector<Planes>& factors,
                        std::vector<Planes>& found) {
        ((Bits(any_wrong_) & strict) | forbidden).store(forbidden);
        for (std::size_t w = 0; w < words.size(); ++w) find_distance<Bits>(w);
        forbid_above<Bits>(limits_.back(), wrong_count_, wrong_count_.size());
        for (std::size_t t = 0; t < totals.size(); ++t) {
            const Total& total = totals[t];
            const Chunk* planes = total.quantity == ANY_WRONG ? &any_wrong_ : wrong_count_.data();
            std::size_t used = planes_of(total);
            if (total.quantity == DISTANCE) {
                planes = distances_[total.word].planes.data();
                used = distances_[total.word].used;
                if (total.is_signed) found[t].negative = distances_[total.word].negative;
            }
            if (total.is_squared) {
                used = multiply<Bits>(planes, used, planes, used, square_.data());
                planes = square_.data();
            }
            found[t].trim<Bits>(multiply<Bits>(planes, used, factors[t].planes.data(),
                                               factors[t].used, found[t].planes.data()));
        }
    }

    const std::vector<OutputWord> words;
    const std::vector<Total> totals;
    // The vectors that break a limit.
    Chunk forbidden;

private:
    void count_wrong_outputs() {
        while (wrong_.size() >> wrong_count_.size()) wrong_count_.emplace_back();
    }

    template <typename Bits>
    INLINED void find_distance(std::size_t w) {
        const std::vector<unsigned>& outputs = words[w].outputs;
        Planes& distance = distances_[w];
        const auto is_wrong = [&](std::size_t k) INLINED { return turns_[outputs[k]] == turn_; };
        const auto actual = [&](std::size_t k) INLINED {
            return Bits(*actual_[outputs[k]])
                .inverted_if(words[w].is_signed && k + 1 == outputs.size());
        };
        std::size_t& used = distance.used = outputs.size();
        while (used > 0 && !is_wrong(used - 1)) --used;
        Bits is_smaller, borrow;
        for (std::size_t k = 0; k < used; ++k) {
            if (is_wrong(k)) is_smaller = Bits(wrong_[outputs[k]]).choose(~actual(k), is_smaller);
        }
        is_smaller.store(distance.negative);
        for (std::size_t k = 0; k < used; ++k) {
            if (is_wrong(k)) {
                const Bits wrong = wrong_[outputs[k]];
                (wrong ^ borrow).store(distance.planes[k]);
                borrow = wrong.choose(~actual(k) ^ is_smaller, borrow);
            } else {
                borrow.store(distance.planes[k]);
            }
        }
        forbid_above<Bits>(limits_[w], distance.planes, used);
    }

    template <typename Bits>
    INLINED void forbid_above(const std::vector<bool>& limit, const std::vector<Chunk>& planes,
                              std::size_t used) {
        if (!limit.empty() && std::find(limit.begin() + used, limit.end(), true) == limit.end()) {
            Bits above;
            for (std::size_t k = 0; k < used; ++k)
                above = limit[k] ? above & planes[k] : above | planes[k];
            (above | forbidden).store(forbidden);
        }
    }

    // Returns how many planes of the product are set.
    template <typename Bits>
    INLINED static std::size_t multiply(const Chunk* first, std::size_t first_planes,
                                        const Chunk* second, std::size_t second_planes,
                                        Chunk* product) {
        if (first_planes == 0 || second_planes == 0) return 0;
        for (std::size_t k = 0; k < first_planes; ++k)
            (Bits(first[k]) & second[0]).store(product[k]);
        Bits().store(product[first_planes]);
        for (std::size_t shift = 1; shift < second_planes; ++shift) {
            Bits carry;
            for (std::size_t k = 0; k < first_planes; ++k) {
                const Bits before = product[shift + k], term = Bits(first[k]) & second[shift];
                (before ^ term ^ carry).store(product[shift + k]);
                carry = (before ^ term).choose(carry, before);
            }
            carry.store(product[shift + first_planes]);
        }
        return first_planes + second_planes;
    }

    Limits limits_;
    Chunk any_wrong_;
    // By output. They hold only if its turn is the present one.
    std::vector<Chunk> wrong_;
    std::vector<const Chunk*> actual_;
    std::vector<std::size_t> turns_;
    std::size_t turn_ = 0;
    std::vector<Chunk> wrong_count_, square_;
    std::vector<Planes> distances_;
};

}  // namespace symals
