// Cubes in numbered slots, indexed by literal. `model/index.py` defines each query.
#pragma once

#include <algorithm>
#include <utility>

#include "types.hpp"

namespace symals {

class CubeIndex {
public:
    CubeIndex(std::size_t inputs, std::size_t outputs)
        : first_output_(2 * inputs), stride_(2 * inputs + outputs) {}

    const Positions& inputs(std::size_t slot) const { return inputs_.at(slot); }
    const Positions& outputs(std::size_t slot) const { return outputs_.at(slot); }
    std::size_t count() const { return count_; }

    void put(std::size_t slot, Positions inputs, Positions outputs) {
        if (slot >= inputs_.size()) {
            live_.resize(slot / WORD_BITS + 1);
            blocks_.resize(live_.size() * stride_);
            outputs_.resize(slot + 1);
            inputs_.resize(slot + 1);
        }
        count_ += std::size_t{!outputs.empty()} - std::size_t{!outputs_[slot].empty()};
        toggle(slot);
        inputs_[slot] = std::move(inputs);
        outputs_[slot] = std::move(outputs);
        toggle(slot);
    }

    std::size_t vacancy() const {
        std::size_t block = 0;
        while (block < live_.size() && ~live_[block] == 0) ++block;
        return block * WORD_BITS + (block < live_.size() ? lowest_bit(~live_[block]) : 0);
    }

    // In each query, `outputs` keeps the cubes that drive one of them; none stands for all.
    Positions meeting(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, [&](const Word* having, Word found) {
            for (std::size_t k = 0; found && k < inputs.size(); ++k)
                found &= ~having[inputs[k] ^ 1];
            return found;
        });
    }

    Positions near(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, [&](const Word* having, Word found) {
            return near_in_block(having, found, inputs);
        });
    }

    Positions inside(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, [&](const Word* having, Word found) {
            for (std::size_t k = 0; found && k < inputs.size(); ++k) found &= having[inputs[k]];
            return found;
        });
    }

    Positions contained(const Positions& inputs, const Positions& outputs) const {
        Positions found = inside(inputs, outputs);
        const auto drives_more = [&](unsigned slot) {
            return lacking(outputs_[slot], outputs) > 0;
        };
        found.erase(std::remove_if(found.begin(), found.end(), drives_more), found.end());
        return found;
    }

    Positions nearest(const Positions& inputs, const Positions& outputs, const Positions& within,
                      std::size_t most) const {
        std::vector<std::pair<std::size_t, unsigned>> ranked;
        for (unsigned slot : inside(within, {})) {
            const std::size_t distance =
                lacking(inputs, inputs_[slot]) + lacking(outputs_[slot], outputs);
            if (distance > 0) ranked.emplace_back(distance, slot);
        }
        return first_of(ranked, most);
    }

    Positions almost_inside(const Positions& inputs, std::size_t lack, std::size_t most) const {
        std::vector<Word> within(lack + 1);
        const Positions found = select({}, [&](const Word* having, Word live) {
            std::fill(within.begin(), within.end(), live);
            for (std::size_t k = 0; within[lack] && k < inputs.size(); ++k) {
                const Word have = having[inputs[k]];
                for (std::size_t j = lack; j > 0; --j)
                    within[j] = (within[j] & have) | within[j - 1];
                within[0] &= have;
            }
            return within[lack];
        });
        std::vector<std::pair<std::size_t, unsigned>> ranked;
        for (unsigned slot : found) ranked.emplace_back(lacking(inputs, inputs_[slot]), slot);
        return first_of(ranked, most);
    }

    Positions opponents(const Positions& inputs, const Positions& outputs) const {
        Positions counts(inputs.size());
        select(outputs, [&](const Word* having, Word found) {
            found = near_in_block(having, found, inputs);
            for (std::size_t k = 0; found && k < inputs.size(); ++k) {
                counts[k] += count_bits(having[inputs[k] ^ 1] & found);
            }
            return Word{0};
        });
        return counts;
    }

    Positions driven(const Positions& inputs) const {
        std::vector<bool> is_driven(stride_ - first_output_);
        for (unsigned slot : meeting(inputs, {})) {
            for (unsigned output : outputs_[slot]) is_driven[output] = true;
        }
        Positions found;
        for (unsigned output = 0; output < is_driven.size(); ++output) {
            if (is_driven[output]) found.push_back(output);
        }
        return found;
    }

private:
    void toggle(std::size_t slot) {
        const Word bit = Word{1} << slot % WORD_BITS;
        Word* having = &blocks_[slot / WORD_BITS * stride_];
        for (unsigned literal : inputs_[slot]) having[literal] ^= bit;
        for (unsigned output : outputs_[slot]) having[first_output_ + output] ^= bit;
        if (!outputs_[slot].empty()) live_[slot / WORD_BITS] ^= bit;
    }

    template <typename Filter>
    Positions select(const Positions& outputs, Filter filter) const {
        Positions found;
        for (std::size_t block = 0; block < live_.size(); ++block) {
            const Word* having = &blocks_[block * stride_];
            Word driving = outputs.empty() ? live_[block] : 0;
            for (unsigned output : outputs) driving |= having[first_output_ + output];
            if (driving) append_positions(filter(having, driving), block * WORD_BITS, found);
        }
        return found;
    }

    static Word near_in_block(const Word* having, Word found, const Positions& inputs) {
        Word once = 0;
        for (std::size_t k = 0; found && k < inputs.size(); ++k) {
            const Word opposed = having[inputs[k] ^ 1];
            found &= ~(once & opposed);
            once |= opposed;
        }
        return found;
    }

    // How many of `wanted` are not in `present`.
    static std::size_t lacking(const Positions& wanted, const Positions& present) {
        std::size_t missing = 0;
        auto next = present.begin();
        for (unsigned position : wanted) {
            while (next != present.end() && *next < position) ++next;
            missing += next == present.end() || *next != position;
        }
        return missing;
    }

    static Positions first_of(std::vector<std::pair<std::size_t, unsigned>>& ranked,
                              std::size_t most) {
        const auto end =
            ranked.begin() + static_cast<std::ptrdiff_t>(std::min(most, ranked.size()));
        std::partial_sort(ranked.begin(), end, ranked.end());
        Positions found;
        for (auto entry = ranked.begin(); entry != end; ++entry) found.push_back(entry->second);
        return found;
    }

    std::size_t first_output_, stride_, count_ = 0;
    std::vector<Positions> inputs_, outputs_;
    std::vector<Word> live_;
    // For each block of 64 slots, a word for each literal and each output: the slots that have it.
    std::vector<Word> blocks_;
};

}  // namespace symals
