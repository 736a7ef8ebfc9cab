// What the cubes of an index cover alone. `sets/cover_sets.py` defines each query.
#pragma once

#include <iterator>
#include <map>
#include <optional>

#include "sets/index.hpp"
#include "sets/space.hpp"

namespace symals {

class CoverSets {
public:
    CoverSets(Space& space, const CubeIndex& index) : space_(space), index_(index) {}

    // To be told of a slot before and after it changes.
    void touch(std::size_t slot) {
        for (unsigned output : index_.outputs(slot)) crowds_.erase(output);
        if (generation_ == 0 || index_.outputs(slot).empty()) return;
        for (unsigned other : index_.meeting(index_.inputs(slot), index_.outputs(slot))) {
            if (other < known_.size()) known_[other].clear();
        }
    }

    Set uncovered(const Positions& part, unsigned output) {
        return space_.uncovered(part, meeting(part, output, SIZE_MAX));
    }

    // In these, `on` has a set for each of `outputs`.
    Set unique(std::size_t slot, const Positions& outputs, const std::vector<const Set*>& on) {
        Set found = space_.empty();
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            Set need = space_.both(alone(slot, outputs[k]), *on[k]);
            found = k == 0 ? std::move(need) : space_.either(found, need);
        }
        return found;
    }

    Positions needed(std::size_t slot, const Positions& outputs, const std::vector<const Set*>& on,
                     const Set& strict) {
        Positions found;
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            if (is_needed(slot, outputs[k], *on[k], strict)) found.push_back(outputs[k]);
        }
        return found;
    }

    bool is_redundant(std::size_t slot, const Positions& outputs, const std::vector<const Set*>& on,
                      const Set& strict) {
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            if (is_needed(slot, outputs[k], *on[k], strict)) return false;
        }
        return true;
    }

    std::pair<Positions, Positions> core(std::size_t slot, const std::vector<const Set*>& on,
                                         const Set& strict) {
        const Positions &inputs = index_.inputs(slot), &outputs = index_.outputs(slot);
        Positions hull = inputs, kept;
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            const Set need = space_.both(alone(slot, outputs[k]), *on[k]);
            if (!space_.meets({}, need, strict)) continue;
            if (kept.empty()) {
                hull = space_.supercube(inputs, need, strict);
            } else if (hull.size() > inputs.size()) {
                hull = common(hull, space_.supercube(inputs, need, strict));
            }
            kept.push_back(outputs[k]);
        }
        return {hull, kept};
    }

private:
    // While an output's cubes stay as they are: how many were visited, and what two of them cover.
    struct Crowd {
        std::size_t visited = 0, cubes = 0;
        std::optional<Set> shared;
    };
    // From this many cubes on, a query counts towards building `shared`, which pays for itself once
    // each cube has been visited about this often.
    static constexpr std::size_t CROWD = 64, VISITS_PER_CUBE = 24;

    std::vector<const Positions*> meeting(const Positions& part, unsigned output,
                                          std::size_t except) const {
        std::vector<const Positions*> others;
        for (unsigned slot : index_.meeting(part, {output})) {
            if (slot != except) others.push_back(&index_.inputs(slot));
        }
        return others;
    }

    // The vectors in at least one, and in at least two, of some cubes.
    std::pair<Set, Set> overlap(const Positions* const* cubes, std::size_t count) {
        if (count == 1) return {space_.cube(**cubes), space_.empty()};
        const auto [low, low_twice] = overlap(cubes, count / 2);
        const auto [high, high_twice] = overlap(cubes + count / 2, count - count / 2);
        return {space_.either(low, high),
                space_.either(space_.either(low_twice, high_twice), space_.both(low, high))};
    }

    Set build_alone(std::size_t slot, unsigned output, bool is_driven) {
        const Positions& part = index_.inputs(slot);
        if (const auto known = crowds_.find(output);
            is_driven && known != crowds_.end() && known->second.shared) {
            return space_.minus(space_.cube(part), *known->second.shared);
        }
        const auto others = meeting(part, output, slot);
        if (others.size() >= CROWD && space_.generation() != 0) {
            Crowd& crowd = crowds_[output];
            if (crowd.cubes == 0) crowd.cubes = index_.meeting({}, {output}).size();
            if ((crowd.visited += others.size()) > VISITS_PER_CUBE * crowd.cubes) {
                const auto all = meeting({}, output, SIZE_MAX);
                crowd.shared = overlap(all.data(), all.size()).second;
            }
        }
        return space_.uncovered(part, others);
    }

    // Most cubes stay needed for the same reason as last time, which is quick to check.
    bool is_needed(std::size_t slot, unsigned output, const Set& on, const Set& strict) {
        const Positions& inputs = index_.inputs(slot);
        if (slot >= witnesses_.size()) witnesses_.resize(slot + 1);
        Positions& witness = witnesses_[slot][output];
        if (!witness.empty() &&
            std::includes(witness.begin(), witness.end(), inputs.begin(), inputs.end())) {
            const Positions covering = index_.meeting(witness, {output});
            if (covering.size() == 1 && covering[0] == slot && space_.meets(witness, on, strict))
                return true;
        }
        return space_.find(space_.both(alone(slot, output), on), strict, witness);
    }

    // The vectors of a cube that no other cube of `output` covers.
    Set alone(std::size_t slot, unsigned output) {
        if (generation_ == space_.generation() && slot < known_.size()) {
            for (const auto& [known_output, handle] : known_[slot]) {
                if (known_output == output) return Set(&space_, handle);
            }
        }
        const Positions& driven = index_.outputs(slot);
        const bool is_driven = std::binary_search(driven.begin(), driven.end(), output);
        Set found = build_alone(slot, output, is_driven);
        if (generation_ != space_.generation()) {
            generation_ = space_.generation();
            for (auto& entries : known_) entries.clear();
        }
        if (generation_ != 0 && is_driven) {
            if (slot >= known_.size()) known_.resize(slot + 1);
            known_[slot].emplace_back(output, found.handle());
        }
        return found;
    }

    static Positions common(const Positions& first, const Positions& second) {
        Positions found;
        std::set_intersection(first.begin(), first.end(), second.begin(), second.end(),
                              std::back_inserter(found));
        return found;
    }

    Space& space_;
    const CubeIndex& index_;
    // For each slot, results of `alone`. They hold no reference, so they never delay a collection.
    std::vector<std::vector<std::pair<unsigned, Handle>>> known_;
    Word generation_ = 0;
    std::map<unsigned, Crowd> crowds_;
    // For each slot and output, a part that only this cube covered.
    std::vector<std::map<unsigned, Positions>> witnesses_;
};

}  // namespace symals
