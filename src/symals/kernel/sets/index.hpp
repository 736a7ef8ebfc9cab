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
            common_.resize(live_.size());
            summaries_.resize((live_.size() + WORD_BITS - 1) / WORD_BITS * stride_);
            outputs_.resize(slot + 1);
            inputs_.resize(slot + 1);
        }
        count_ += std::size_t{!outputs.empty()} - std::size_t{!outputs_[slot].empty()};
        toggle(slot);
        inputs_[slot] = std::move(inputs);
        outputs_[slot] = std::move(outputs);
        if (!outputs_[slot].empty()) summarise(slot);
        toggle(slot);
    }

    std::size_t vacancy() const {
        std::size_t block = 0;
        while (block < live_.size() && ~live_[block] == 0) ++block;
        return block * WORD_BITS + (block < live_.size() ? lowest_bit(~live_[block]) : 0);
    }

    // In each query, `outputs` keeps the cubes that drive one of them; none stands for all.
    Positions meeting(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, Meets{inputs});
    }

    Positions near(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, [&](const auto& cubes, Word found) {
            return near_among(cubes, found, inputs);
        });
    }

    Positions inside(const Positions& inputs, const Positions& outputs) const {
        return select(outputs, [&](const auto& cubes, Word found) {
            return narrowed(found, inputs, [&](unsigned k) { return cubes.some_have(k); });
        });
    }

    Positions contained(const Positions& inputs, const Positions& outputs) const {
        return driving_only(inside(inputs, outputs), outputs);
    }

    Positions almost_contained(const Positions& inputs, const Positions& outputs) const {
        Positions found = select(outputs, [&](const auto& cubes, Word live) {
            Word once = 0;
            return narrowed(live, inputs, [&](unsigned k) {
                const Word lacks = ~cubes.some_have(k), twice = once & lacks;
                once |= lacks;
                return ~twice;
            });
        });
        return driving_only(std::move(found), outputs);
    }

    Positions nearest(const Positions& inputs, const Positions& outputs, const Positions& within,
                      std::size_t most) const {
        std::vector<std::pair<std::size_t, unsigned>> ranked;
        for (unsigned slot : inside(within, {})) {
            const std::size_t distance =
                lacking(inputs, inputs_[slot]) + lacking(outputs_[slot], outputs);
            if (distance > 0) ranked.emplace_back(distance, ~slot);
        }
        Positions found = first_of(ranked, most);
        for (unsigned& slot : found) slot = ~slot;
        return found;
    }

    Positions almost_inside(const Positions& inputs, std::size_t lack, std::size_t most) const {
        std::vector<Word> within(lack + 1);
        const Positions found = select({}, [&](const auto& cubes, Word live) {
            std::fill(within.begin(), within.end(), live);
            for (std::size_t k = 0; within[lack] && k < inputs.size(); ++k) {
                const Word have = cubes.some_have(inputs[k]);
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
        for (unsigned slot : near(inputs, outputs)) {
            const Word* having = &blocks_[slot / WORD_BITS * stride_];
            for (std::size_t k = 0; k < inputs.size(); ++k)
                counts[k] += having[inputs[k] ^ 1] >> slot % WORD_BITS & 1;
        }
        return counts;
    }

    // Nearly every cube may meet `inputs`, so each output looks for one of them in its own blocks.
    Positions driven(const Positions& inputs) const {
        std::vector<Word> met(live_.size());
        std::vector<Word> blocks_met((live_.size() + WORD_BITS - 1) / WORD_BITS);
        visit({}, Meets{inputs}, [&](std::size_t block, Word slots) {
            met[block] = slots;
            blocks_met[block / WORD_BITS] |= Word{slots != 0} << block % WORD_BITS;
        });
        const auto is_met = [&](std::size_t position) {
            for (std::size_t group = 0; group < blocks_met.size(); ++group) {
                Word blocks = blocks_met[group];
                if (blocks) blocks &= summaries_[group * stride_ + position].some;
                for (; blocks; blocks &= blocks - 1) {
                    const std::size_t block = group * WORD_BITS + lowest_bit(blocks);
                    if (blocks_[block * stride_ + position] & met[block]) return true;
                }
            }
            return false;
        };
        Positions found;
        for (unsigned output = 0; first_output_ + output < stride_; ++output) {
            if (is_met(first_output_ + output)) found.push_back(output);
        }
        return found;
    }

private:
    // For one literal or output and 64 blocks: where some cube may have it, and where all surely
    // do. Cubes that come in sorted order share literals with their neighbours, so this skips most
    // blocks.
    struct Summary {
        Word some, all;
    };

    struct Blocks {
        const Summary* summaries;
        Word some_have(std::size_t position) const { return summaries[position].some; }
        Word all_have(std::size_t position) const { return summaries[position].all; }
    };

    struct Slots {
        const Word* having;
        Word some_have(std::size_t position) const { return having[position]; }
        Word all_have(std::size_t position) const { return having[position]; }
    };

    struct Meets {
        const Positions& inputs;
        template <typename Cubes>
        Word operator()(const Cubes& cubes, Word found) const {
            return narrowed(found, inputs, [&](unsigned k) { return ~cubes.all_have(k ^ 1); });
        }
    };

    void toggle(std::size_t slot) {
        const Word bit = Word{1} << slot % WORD_BITS;
        Word* having = &blocks_[slot / WORD_BITS * stride_];
        for (unsigned literal : inputs_[slot]) having[literal] ^= bit;
        for (unsigned output : outputs_[slot]) having[first_output_ + output] ^= bit;
        if (!outputs_[slot].empty()) live_[slot / WORD_BITS] ^= bit;
    }

    // Summaries only ever widen, until their block is empty. To be called before a cube is toggled
    // in.
    void summarise(std::size_t slot) {
        const std::size_t block = slot / WORD_BITS;
        const Word bit = Word{1} << block % WORD_BITS;
        Summary* summary = &summaries_[block / WORD_BITS * stride_];
        const Positions& inputs = inputs_[slot];
        Positions& common = common_[block];
        for (unsigned literal : common) summary[literal].all &= ~bit;
        if (live_[block] == 0) common = inputs;
        const auto is_lacking = [&](unsigned literal) {
            return !std::binary_search(inputs.begin(), inputs.end(), literal);
        };
        common.erase(std::remove_if(common.begin(), common.end(), is_lacking), common.end());
        for (unsigned literal : common) summary[literal].all |= bit;
        for (unsigned literal : inputs) summary[literal].some |= bit;
        for (unsigned output : outputs_[slot]) summary[first_output_ + output].some |= bit;
    }

    template <typename Filter>
    Positions select(const Positions& outputs, Filter filter) const {
        Positions found;
        visit(outputs, filter, [&](std::size_t block, Word slots) {
            append_positions(slots, block * WORD_BITS, found);
        });
        return found;
    }

    // The filter first picks among 64 blocks, and then among the 64 slots of each that it picked.
    template <typename Filter, typename Take>
    void visit(const Positions& outputs, Filter filter, Take take) const {
        const auto driving = [&](const auto& cubes, Word live) {
            Word found = outputs.empty() ? live : 0;
            for (unsigned output : outputs) found |= cubes.some_have(first_output_ + output);
            return found;
        };
        for (std::size_t first = 0; first < live_.size(); first += WORD_BITS) {
            const std::size_t left = live_.size() - first;
            const Blocks blocks{&summaries_[first / WORD_BITS * stride_]};
            Word picked = left < WORD_BITS ? (Word{1} << left) - 1 : ~Word{0};
            if (left > 1) picked = filter(blocks, driving(blocks, picked));
            for (; picked; picked &= picked - 1) {
                const std::size_t block = first + lowest_bit(picked);
                const Slots slots{&blocks_[block * stride_]};
                take(block, filter(slots, driving(slots, live_[block])));
            }
        }
    }

    // Those of `found` that each literal keeps. A test for none after every literal would mostly be
    // mispredicted, so the literals go in runs.
    template <typename Keeps>
    static Word narrowed(Word found, const Positions& literals, Keeps keeps) {
        constexpr std::size_t RUN = 8;
        std::size_t next = 0;
        for (; found && next + RUN <= literals.size(); next += RUN) {
            for (std::size_t k = 0; k < RUN; ++k) found &= keeps(literals[next + k]);
        }
        if (found == 0) return 0;
        for (; next < literals.size(); ++next) found &= keeps(literals[next]);
        return found;
    }

    template <typename Cubes>
    static Word near_among(const Cubes& cubes, Word found, const Positions& inputs) {
        Word once = 0;
        for (std::size_t k = 0; found && k < inputs.size(); ++k) {
            const Word opposed = cubes.all_have(inputs[k] ^ 1);
            found &= ~(once & opposed);
            once |= opposed;
        }
        return found;
    }

    Positions driving_only(Positions slots, const Positions& outputs) const {
        const auto drives_more = [&](unsigned slot) {
            return lacking(outputs_[slot], outputs) > 0;
        };
        slots.erase(std::remove_if(slots.begin(), slots.end(), drives_more), slots.end());
        return slots;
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
    std::vector<Summary> summaries_;
    // For each block, the literals that its summary says all have.
    std::vector<Positions> common_;
};

}  // namespace symals
