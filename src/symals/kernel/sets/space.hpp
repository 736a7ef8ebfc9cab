// What every compiled backend answers. `sets/space.py` defines each query.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>

#include "types.hpp"

namespace symals {

class Space;

// What a backend keeps for a set: a BDD edge, or the address of a table.
using Handle = std::uintptr_t;

// A counted reference to a set. It must not outlive its space.
class Set {
public:
    Set() = default;
    Set(Space* space, Handle handle);
    Set(const Set& other) : Set(other.space_, other.handle_) {}
    Set(Set&& other) noexcept
        : space_(std::exchange(other.space_, nullptr)), handle_(other.handle_) {}
    Set& operator=(Set other) noexcept {
        std::swap(space_, other.space_);
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Set();
    Handle handle() const { return handle_; }

private:
    Space* space_ = nullptr;
    Handle handle_ = 0;
};

// An input is 1 with the chance `one / (zero + one)`.
struct Odds {
    Word zero, one;
};

// The exact weight of a product of sets, which is not built.
class Measure {
public:
    virtual ~Measure() = default;
    virtual Number of(const Positions& part, const Set& first, const Set& second) = 0;

    // Adds each part's weight, times `2**shift`, to its sum.
    virtual void add_each(const std::vector<Positions>& parts, const Set& first, const Set& second,
                          std::size_t shift, std::vector<Number>& sums) {
        for (std::size_t k = 0; k < parts.size(); ++k) {
            const Number weight = of(parts[k], first, second);
            for (std::size_t word = 0; word < weight.size(); ++word) {
                add_shifted(sums[k], weight[word], shift + word * WORD_BITS);
            }
        }
    }

    // Each literal whose flip gives a product of at most `most`, with that weight.
    virtual std::vector<std::pair<unsigned, Number>> of_flips(Positions part, const Set& first,
                                                              const Set& second,
                                                              const Number& most) {
        std::vector<std::pair<unsigned, Number>> found;
        for (unsigned& literal : part) {
            literal ^= 1;
            Number weight = of(part, first, second);
            literal ^= 1;
            if (!is_less(most, weight)) found.emplace_back(literal, std::move(weight));
        }
        return found;
    }
};

class Space {
public:
    explicit Space(std::size_t count) : inputs(count) {}
    Space(const Space&) = delete;
    Space& operator=(const Space&) = delete;
    virtual ~Space() = default;

    const std::size_t inputs;
    // Called now and then during long work, which it may end by throwing.
    std::function<void()> check = [] {};

    virtual void retain(Handle handle) noexcept = 0;
    virtual void release(Handle handle) noexcept = 0;
    // While this stays the same and is not 0, the handle of a released set is still good.
    virtual Word generation() const { return 0; }

    virtual bool equal(const Set& first, const Set& second) = 0;
    virtual Word hash(const Set& vectors) = 0;
    virtual Set empty() = 0;
    virtual Set cube(const Positions& part) = 0;
    virtual Set complement(const Set& vectors) = 0;
    virtual Set both(const Set& first, const Set& second) = 0;
    virtual Set either(const Set& first, const Set& second) = 0;
    virtual Set minus(const Set& first, const Set& second) = 0;
    virtual Set differ(const Set& first, const Set& second) = 0;
    virtual Set choose(const Set& where, const Set& inside, const Set& outside) = 0;
    // The vectors of `part` in none of `others`, each of which meets it.
    virtual Set uncovered(const Positions& part, const std::vector<const Positions*>& others) = 0;

    // These take the literals of a part in any order.
    virtual bool meets(const Positions& part, const Set& first, const Set& second) = 0;
    virtual Positions supercube(const Positions& known, const Set& first, const Set& second) = 0;
    virtual Positions member(const Set& vectors, const Positions& near) = 0;
    // As `meets`. Where the sets meet, a backend for which `uncovered` is dear also gives a part
    // within both.
    virtual bool find(const Set& first, const Set& second, Positions& /* part */) {
        return meets({}, first, second);
    }
    // No odds stands for the plain count. `total` is the weight of all vectors.
    virtual Measure* new_measure(const std::vector<Odds>& odds, const Number& total) = 0;

    virtual Positions prime(Positions part, const Positions& literals, const Set& first,
                            const Set& second) {
        for (unsigned literal : literals) {
            const auto place = std::find(part.begin(), part.end(), literal);
            if (place == part.end()) continue;
            *place ^= 1;
            if (meets(part, first, second)) {
                *place ^= 1;
            } else {
                part.erase(place);
            }
        }
        return part;
    }

    virtual Positions blocked(Positions part, const Set& first, const Set& second) {
        Positions found;
        for (unsigned& literal : part) {
            literal ^= 1;
            if (meets(part, first, second)) found.push_back(literal ^ 1);
            literal ^= 1;
        }
        return found;
    }
};

inline Set::Set(Space* space, Handle handle) : space_(space), handle_(handle) {
    if (space_) space_->retain(handle_);
}

inline Set::~Set() {
    if (space_) space_->release(handle_);
}

}  // namespace symals
