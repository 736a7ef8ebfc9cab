// Looks for a vector in the product of a cube and two BDDs, without making a node.
#pragma once

#include <stdexcept>

#include "sets/bdd_algebra.hpp"

namespace symals {

class BddSearch {
public:
    explicit BddSearch(CuddNodes& nodes)
        : nodes_(nodes),
          values_(nodes.inputs, FREE),
          preferred_(nodes.inputs),
          seen_(2 * nodes.inputs) {}

    // Until the next call, all walks are within this cube.
    void assume(const Positions& part) {
        for (unsigned variable : assumed_) values_[variable] = FREE;
        assumed_.clear();
        below_cube_ = 0;
        for (unsigned literal : part) also_assume(literal);
        restart();
    }

    // Skips the nodes whose inputs the cube fixes.
    Edge follow(Edge edge) const {
        while (!nodes_.is_constant(edge)) {
            const unsigned char value = values_[CuddNodes::node(edge)->index];
            if (value == FREE) break;
            edge = value ? CuddNodes::high(edge) : CuddNodes::low(edge);
        }
        return edge;
    }

    // Results below the cube's last literal hold for any cube.
    Word tag(unsigned level) const {
        return level >= below_cube_ ? nodes_.CuddNodes::generation() : cube_tag_;
    }

    // Whether a set meets the cube.
    bool is_alive(Edge edge) {
        edge = follow(edge);
        if (nodes_.level(edge) >= below_cube_) return edge != nodes_.zero;
        if (const Word* known = nodes_.memo.find(edge, 0, cube_tag_ + IS_ALIVE)) return *known;
        nodes_.step();
        const bool found = is_alive(CuddNodes::low(edge)) || is_alive(CuddNodes::high(edge));
        return (*nodes_.memo.store(edge, 0, cube_tag_ + IS_ALIVE) = found);
    }

    bool meets(const Positions& part, Edge first, Edge second) {
        assume(part);
        return second == nodes_.one ? is_alive(first) : has_path(first, second);
    }

    bool find(Edge first, Edge second, Positions& part) {
        assume({});
        if (!has_path(first, second)) return false;
        part = path_;
        std::sort(part.begin(), part.end());
        return true;
    }

    // Only a literal on every path can be part of the supercube, and most fall to the second path.
    Positions supercube(Positions hull, Edge first, Edge second) {
        assume(hull);
        if (!has_path(first, second)) throw std::invalid_argument("an empty set has no supercube");
        Positions doubtful = path_;
        for (unsigned literal : doubtful) prefer(literal ^ 1);
        while (!doubtful.empty()) {
            const unsigned literal = doubtful.back();
            doubtful.pop_back();
            also_assume(literal ^ 1);
            restart();
            if (has_path(first, second)) {
                assume(hull);
                mark_path();
                const auto is_off_path = [&](unsigned other) { return seen_[other] != mark_; };
                doubtful.erase(std::remove_if(doubtful.begin(), doubtful.end(), is_off_path),
                               doubtful.end());
            } else {
                hull.push_back(literal);
                also_assume(literal);
            }
        }
        std::sort(hull.begin(), hull.end());
        return hull;
    }

    // Fixes the inputs from the last, and searches again only where the latest path disagrees.
    Positions member(Edge vectors, Positions near) {
        for (unsigned literal : near) prefer(literal);
        assume({});
        if (!has_path(vectors, nodes_.one))
            throw std::invalid_argument("an empty set has no member");
        mark_path();
        for (auto literal = near.rbegin(); literal != near.rend(); ++literal) {
            also_assume(*literal);
            if (seen_[*literal ^ 1] != mark_) continue;
            restart();
            if (has_path(vectors, nodes_.one)) {
                mark_path();
            } else {
                also_assume(*literal ^= 1);
            }
        }
        return near;
    }

private:
    static constexpr unsigned char FREE = 2;

    // Needs a `restart` before the next walk.
    void also_assume(unsigned literal) {
        assumed_.push_back(nodes_.variable_of_input(literal >> 1));
        values_[assumed_.back()] = literal & 1;
        below_cube_ = std::max(below_cube_, nodes_.level_of_input(literal >> 1) + 1);
    }

    void restart() {
        cube_tag_ = nodes_.new_tags() + WITHIN_CUBE;
        nodes_.memo.start_walk();
    }

    void prefer(unsigned literal) {
        preferred_[nodes_.variable_of_input(literal >> 1)] = literal & 1;
    }

    void mark_path() {
        ++mark_;
        for (unsigned literal : path_) seen_[literal] = mark_;
    }

    // On success `path_` has the literals beyond the cube that lead into both sets.
    bool has_path(Edge first, Edge second) {
        path_.clear();
        return is_alive(first) && search(first, second);
    }

    // `first` is alive. It is the smaller set, so its dead ends are cut before they multiply.
    bool search(Edge first, Edge second) {
        first = follow(first);
        second = follow(second);
        if (second == nodes_.zero || first == (second ^ 1)) return false;
        if (first == nodes_.one && second == nodes_.one) return true;
        const unsigned first_level = nodes_.level(first), second_level = nodes_.level(second);
        const unsigned top = std::min(first_level, second_level);
        const Word key = tag(top) + SEARCH;
        if (second != nodes_.one && nodes_.memo.find(first, second, key)) return false;
        nodes_.step();
        const Edge split = first_level == top ? first : second;
        const unsigned preferred = preferred_[CuddNodes::node(split)->index];
        for (const unsigned value : {preferred, preferred ^ 1}) {
            const auto branch = [=](Edge edge) {
                return value ? CuddNodes::high(edge) : CuddNodes::low(edge);
            };
            if (first_level == top && !is_alive(branch(first))) continue;
            if (search(first_level == top ? branch(first) : first,
                       second_level == top ? branch(second) : second)) {
                path_.push_back(2 * nodes_.input(split) + value);
                return true;
            }
        }
        nodes_.memo.store(first, second, key);
        return false;
    }

    CuddNodes& nodes_;
    // By CUDD's variable: its value in the cube, and the branch to try first.
    std::vector<unsigned char> values_, preferred_;
    Positions assumed_, path_;
    unsigned below_cube_ = 0;
    Word cube_tag_ = 0, mark_ = 0;
    // By literal: `mark_` if it is on the marked path.
    std::vector<Word> seen_;
};

}  // namespace symals
