// The annealer's moves on a cover, vector by vector.
//
// A move lifts one cube out of the cover, prices it and all cubes one literal away at once, and
// puts one of them back, or none, with the odds that the temperature gives. Or it tries a new cube.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dice.hpp"
#include "loss.hpp"

namespace symals {

// `fixed` has the inputs of its literals, and `values` those that must be 1.
struct PackedCube {
    Word fixed, values, outputs;
};

struct WalkRow {
    Word inputs, ones, cares, exact, covered;
    double weight;
};

struct WalkRules {
    unsigned inputs, outputs, word_bits;
    Word falling, worst;
    int most_wrong;
    bool is_signed;
    std::vector<Total> totals;
    // What a cube's size is made of, and the most that a kept cover may have of each.
    long literal_size, term_size, connection_size, most_literals, most_terms;
    std::vector<long> most_by_output;
    // The total that a kept cover has least of; without one, its size.
    long goal;
};

struct WalkPrices {
    double temperature, literal, term, least_fine, fine_step, fine_memory;
    std::vector<double> by_output, by_total;
};

class CubeWalk {
public:
    CubeWalk(WalkRules rules, const std::vector<WalkRow>& rows, Dice dice)
        : rules_(std::move(rules)),
          dice_(std::move(dice)),
          words_((rows.size() + WORD_BITS - 1) / WORD_BITS),
          input_mask_(rules_.inputs ? ~Word{0} >> (WORD_BITS - rules_.inputs) : 0),
          word_mask_(rules_.word_bits ? ~Word{0} >> (WORD_BITS - rules_.word_bits) : 0) {
        if (rows.empty() || rules_.inputs > WORD_BITS || rules_.outputs > WORD_BITS ||
            rules_.outputs == 0 || rules_.word_bits > rules_.outputs ||
            rules_.word_bits == WORD_BITS || rules_.most_by_output.size() != rules_.outputs ||
            rules_.goal >= static_cast<long>(rules_.totals.size())) {
            throw std::invalid_argument("the rules do not fit a walk");
        }
        holding_.resize(2 * rules_.inputs * words_);
        uncovered_.resize(rules_.outputs * words_);
        single_.resize(rules_.outputs * words_);
        valid_.resize(words_);
        listed_.resize(rows.size() + LISTED_AT_ONCE);
        violated_ = inside_ = near_ = valid_;
        counts_.resize(rows.size() * rules_.outputs);
        totals.resize(rules_.totals.size());
        by_output.resize(rules_.outputs);
        for (std::size_t v = 0; v < rows.size(); ++v) {
            const Word bit = Word{1} << v % WORD_BITS;
            valid_[v / WORD_BITS] |= bit;
            for (unsigned i = 0; i < rules_.inputs; ++i)
                holding_[(2 * i + (rows[v].inputs >> i & 1)) * words_ + v / WORD_BITS] |= bit;
            for (unsigned j = 0; j < rules_.outputs; ++j) {
                counts_[v * rules_.outputs + j] = 2 * (rows[v].covered >> j & 1);
                if (!(rows[v].covered >> j & 1)) uncovered_[j * words_ + v / WORD_BITS] |= bit;
            }
            rows_.push_back({rows[v], 0, 0, 0, 1 / size_of(rows[v].ones)});
            account(v, 1);
        }
    }

    void insert(PackedCube cube) {
        if (cube.fixed & ~input_mask_ || cube.outputs == 0 ||
            cube.outputs >> (rules_.outputs - 1) > 1)
            throw std::invalid_argument("the cube does not fit the walk");
        cubes.push_back(cube);
        cover(cube, 1);
    }

    void run(std::size_t moves, WalkPrices prices) {
        if (prices.by_output.size() != rules_.outputs || prices.by_total.size() != totals.size())
            throw std::invalid_argument("the prices do not fit the walk");
        prices_ = std::move(prices);
        set_rates();
        for (Row& row : rows_) {
            row.fine *= prices_.fine_memory;
            row.energy = energy(row, row.covered);
        }
        keep_if_best();
        for (std::size_t move = 0; move < moves; ++move) {
            if (++since_fined_ > cubes.size() && violations > 0) raise_fines();
            if (cubes.empty() || dice_.below(4) == 0) {
                try_new_cube();
            } else {
                redraw(dice_.below(cubes.size()));
            }
        }
    }

    std::vector<PackedCube> cubes, best;
    std::vector<double> totals;
    std::vector<long> by_output;
    long violations = 0, literals = 0, size = 0, gains = 0;

private:
    struct Row : WalkRow {
        // The outputs that one cube alone covers.
        Word single;
        double fine, energy, per_size;
    };

    // The price of each kind of loss.
    struct Rates {
        double any, outputs, plain, squared, relative, bias;
    };

    // What a cube would add to the energy, apart from its own price.
    struct Rises {
        double whole, kept;
        // By input: in the half where it is 1 if the cube lacks it, and else just beyond the cube.
        double by_input[WORD_BITS];
    };

    // The word less what it should be.
    long difference(Word covered, Word wrong) const {
        const Word actual = (covered ^ rules_.falling) & word_mask_;
        return static_cast<long>(actual - (actual ^ (wrong & word_mask_)));
    }

    // What a relative error is over.
    double size_of(Word outputs) const {
        const Word word = (outputs ^ rules_.falling) & word_mask_;
        const Word zero = rules_.is_signed ? word_mask_ / 2 + 1 : 0;
        return static_cast<double>(std::max(std::labs(static_cast<long>(word - zero)), 1L));
    }

    // A vector's losses, each times its rate. Most of the time goes here, so it has no branch.
    static double loss(const Rates& rates, int wrong_outputs, long difference, double per_size) {
        const double far = static_cast<double>(std::labs(difference));
        return rates.any * (wrong_outputs > 0) + rates.outputs * wrong_outputs +
               far * (rates.plain + rates.squared * far + rates.relative * per_size) +
               rates.bias * static_cast<double>(difference);
    }

    bool is_violated(const Row& row, Word wrong, long difference) const {
        return ((wrong & row.exact) != 0) | (static_cast<int>(count_bits(wrong)) > rules_.most_wrong) |
               (static_cast<Word>(std::labs(difference)) > rules_.worst);
    }

    double energy(const Row& row, Word covered) const {
        const Word wrong = (covered ^ row.ones) & row.cares;
        const int count = count_bits(wrong);
        const long off = difference(covered, wrong);
        // Each bit that is put right lowers the fine, so that there is always a way down.
        return row.weight * loss(rates_, count, off, row.per_size) +
               (prices_.least_fine + row.fine) * (is_violated(row, wrong, off) * (count + 3));
    }

    static void add_rate(const Total& total, double price, Rates& rates) {
        double& rate = total.quantity == ANY_WRONG       ? rates.any
                       : total.quantity == WRONG_OUTPUTS ? rates.outputs
                       : total.is_squared                ? rates.squared
                       : total.is_relative               ? rates.relative
                       : total.is_signed                 ? rates.bias
                                                         : rates.plain;
        rate += price;
    }

    void set_rates() {
        rates_ = {};
        for (std::size_t t = 0; t < totals.size(); ++t)
            add_rate(rules_.totals[t], prices_.by_total[t], rates_);
    }

    // Adds a vector to the totals and the violations, or takes it out of them.
    void account(std::size_t v, int sign) {
        const Row& row = rows_[v];
        const Word wrong = (row.covered ^ row.ones) & row.cares;
        if (wrong == 0) return;
        const long off = difference(row.covered, wrong);
        for (std::size_t t = 0; t < totals.size(); ++t) {
            Rates alone{};
            add_rate(rules_.totals[t], sign * row.weight, alone);
            const double per_size = alone.relative != 0 ? 1 / size_of(row.covered ^ wrong) : 0;
            totals[t] += loss(alone, count_bits(wrong), off, per_size);
        }
        if (is_violated(row, wrong, off)) {
            violations += sign;
            violated_[v / WORD_BITS] ^= Word{1} << v % WORD_BITS;
        }
    }

    // The vectors in a cube, and those that lack at most one of its literals.
    void locate(PackedCube cube) {
        std::copy(valid_.begin(), valid_.end(), inside_.begin());
        std::copy(valid_.begin(), valid_.end(), near_.begin());
        Word* __restrict inside = inside_.data(), * __restrict near = near_.data();
        for (Word rest = cube.fixed; rest; rest &= rest - 1) {
            const unsigned i = lowest_bit(rest);
            const Word* holding = &holding_[(2 * i + (cube.values >> i & 1)) * words_];
            for (std::size_t k = 0, words = words_; k < words; ++k) {
                near[k] = (near[k] & holding[k]) | inside[k];
                inside[k] &= holding[k];
            }
        }
    }

    // The vectors are listed first, which spares the loop over them a branch for each word.
    template <typename Visit>
    void for_each(const std::vector<Word>& vectors, Visit visit) {
        unsigned* end = listed_.data();
        for (std::size_t k = 0; k < words_; ++k) {
            Word rest = vectors[k];
            unsigned* next = end;
            end += count_bits(rest);
            do {
                for (unsigned step = 0; step < LISTED_AT_ONCE; ++step, rest &= rest - 1)
                    *next++ = k * WORD_BITS + lowest_bit(rest | Word{1} << (WORD_BITS - 1));
            } while (next < end);
        }
        for (const unsigned* v = listed_.data(); v < end; ++v) visit(*v);
    }

    // Flips a vector in the masks of some outputs.
    void flip(std::vector<Word>& masks, Word outputs, std::size_t v) {
        for (; outputs; outputs &= outputs - 1)
            masks[lowest_bit(outputs) * words_ + v / WORD_BITS] ^= Word{1} << v % WORD_BITS;
    }

    // Word `k` of the union of the masks of some outputs.
    Word in_any(const std::vector<Word>& masks, Word outputs, std::size_t k) const {
        Word found = 0;
        for (; outputs; outputs &= outputs - 1) found |= masks[lowest_bit(outputs) * words_ + k];
        return found;
    }

    void cover(PackedCube cube, int sign) {
        const long inputs = count_bits(cube.fixed), outputs = count_bits(cube.outputs);
        literals += sign * (inputs + outputs);
        size += sign * (rules_.literal_size * (inputs + outputs) + rules_.term_size +
                        rules_.connection_size * outputs);
        for (Word rest = cube.outputs; rest; rest &= rest - 1) by_output[lowest_bit(rest)] += sign;
        locate(cube);
        for_each(inside_, [&](std::size_t v) {
            Row& row = rows_[v];
            Word covered = row.covered & ~cube.outputs, single = row.single & ~cube.outputs;
            for (Word rest = cube.outputs; rest; rest &= rest - 1) {
                const int count = counts_[v * rules_.outputs + lowest_bit(rest)] += sign;
                if (count > 0) covered |= rest & -rest;
                if (count == 1) single |= rest & -rest;
            }
            flip(single_, single ^ row.single, v);
            row.single = single;
            if (covered == row.covered) return;
            flip(uncovered_, covered ^ row.covered, v);
            account(v, -1);
            row.covered = covered;
            account(v, 1);
            row.energy = energy(row, covered);
        });
    }

    // `lifted` has the outputs on which a cube with these inputs is taken out first.
    void price(PackedCube cube, Word lifted, Rises& rises) {
        rises.whole = rises.kept = 0;
        std::fill_n(rises.by_input, (rules_.inputs + 3) / 4 * 4, 0.0);
        locate(cube);
        // Only the vectors whose outputs can change are visited.
        for (std::size_t k = 0; k < words_; ++k) {
            const Word lacking = in_any(uncovered_, cube.outputs, k);
            near_[k] &= lacking & ~inside_[k];
            inside_[k] &= lacking | in_any(single_, lifted, k);
        }
        for_each(near_, [&](std::size_t v) {
            const Row& row = rows_[v];
            rises.by_input[lowest_bit((row.inputs ^ cube.values) & cube.fixed)] +=
                energy(row, row.covered | cube.outputs) - row.energy;
        });
        const Word free = ~cube.fixed & input_mask_;
        for_each(inside_, [&](std::size_t v) {
            const Row& row = rows_[v];
            const Word without = row.covered & ~(row.single & lifted);
            const double before = lifted ? energy(row, without) : row.energy;
            const double after =
                lifted == cube.outputs ? row.energy : energy(row, without | cube.outputs);
            rises.kept += row.energy - before;
            rises.whole += after - before;
            for (unsigned i = 0; i < rules_.inputs; i += 4) {
                const double* bits = NIBBLE_BITS[(row.inputs & free) >> i & 15];
                for (unsigned k = 0; k < 4; ++k)
                    rises.by_input[i + k] += (after - before) * bits[k];
            }
        });
    }

    double own_price(PackedCube cube) const {
        double found =
            prices_.term + prices_.literal * (count_bits(cube.fixed) + count_bits(cube.outputs));
        for (Word rest = cube.outputs; rest; rest &= rest - 1)
            found += prices_.by_output[lowest_bit(rest)];
        return found;
    }

    // The cube itself, and with one literal dropped, flipped or added, each with its energy.
    template <typename Offer>
    void neighbours(PackedCube cube, const Rises& rises, Offer offer) const {
        const double own = own_price(cube), literal = prices_.literal;
        offer(cube, own + rises.whole);
        for (unsigned i = 0; i < rules_.inputs; ++i) {
            const Word bit = Word{1} << i;
            const double rise = rises.by_input[i];
            if (cube.fixed & bit) {
                offer({cube.fixed ^ bit, cube.values & ~bit, cube.outputs},
                      own - literal + rises.whole + rise);
                offer({cube.fixed, cube.values ^ bit, cube.outputs}, own + rise);
            } else {
                offer({cube.fixed | bit, cube.values, cube.outputs},
                      own + literal + rises.whole - rise);
                offer({cube.fixed | bit, cube.values | bit, cube.outputs}, own + literal + rise);
            }
        }
    }

    Word any_bit(Word bits) {
        for (unsigned skipped = dice_.below(count_bits(bits)); skipped > 0; --skipped)
            bits &= bits - 1;
        return bits & -bits;
    }

    Word other_outputs(Word outputs) {
        const Word dropped = any_bit(outputs), added = Word{1} << dice_.below(rules_.outputs);
        const Word choices[] = {outputs | added, (outputs ^ dropped) | added, outputs ^ dropped,
                                (outputs ^ dropped) | dropped >> 1};
        const Word chosen = choices[dice_.below(4)];
        return chosen ? chosen : added;
    }

    void redraw(unsigned slot) {
        const PackedCube old = cubes[slot];
        PackedCube start = old, chosen{0, 0, 0};
        if (dice_.below(4) == 0) start.outputs = other_outputs(old.outputs);
        Rises rises;
        price(start, old.outputs, rises);
        double least = prices_.temperature * dice_.noise();
        const auto offer = [&](PackedCube cube, double energy) {
            energy += prices_.temperature * dice_.noise();
            if (energy < least) {
                least = energy;
                chosen = cube;
            }
        };
        neighbours(start, rises, offer);
        if (start.outputs != old.outputs) offer(old, own_price(old) + rises.kept);
        if (chosen.fixed == old.fixed && chosen.values == old.values &&
            chosen.outputs == old.outputs)
            return;
        if (chosen.outputs) {
            cubes[slot] = chosen;
            cover(chosen, 1);
        } else {
            cubes[slot] = cubes.back();
            cubes.pop_back();
        }
        cover(old, -1);
        keep_if_best();
    }

    // One that breaks a limit, or else the dearest of a few.
    std::size_t troubled_vector() {
        if (violations > 0) {
            std::size_t k = dice_.below(words_);
            while (violated_[k] == 0) k = (k + 1) % words_;
            return k * WORD_BITS + lowest_bit(any_bit(violated_[k]));
        }
        std::size_t found = dice_.below(rows_.size());
        for (unsigned draw = 1; draw < DRAWS; ++draw) {
            const std::size_t other = dice_.below(rows_.size());
            if (rows_[other].energy > rows_[found].energy) found = other;
        }
        return found;
    }

    PackedCube seed() {
        PackedCube cube = cubes.empty() ? PackedCube{0, 0, 0} : cubes[dice_.below(cubes.size())];
        cube.outputs = Word{1} << dice_.below(rules_.outputs);
        if (dice_.below(4) == 0) return cube;
        const Row& row = rows_[troubled_vector()];
        double least = row.energy;
        for (unsigned j = 0; j < rules_.outputs; ++j) {
            const double found = energy(row, row.covered | Word{1} << j);
            if (found < least) {
                least = found;
                cube.outputs = Word{1} << j;
            }
        }
        if (rules_.inputs > 0) cube.fixed |= Word{1} << dice_.below(rules_.inputs);
        cube.values = row.inputs & cube.fixed;
        return cube;
    }

    void try_new_cube() {
        PackedCube cube = seed();
        double least = 0;
        for (unsigned step = 0; step < DOWNHILL_STEPS; ++step) {
            const PackedCube start = cube;
            Rises rises;
            price(start, 0, rises);
            least = own_price(start) + rises.whole;
            neighbours(start, rises, [&](PackedCube other, double energy) {
                if (energy < least) {
                    least = energy;
                    cube = other;
                }
            });
            if (cube.fixed == start.fixed && cube.values == start.values) break;
        }
        const double staying = prices_.temperature * dice_.noise();
        if (least + prices_.temperature * dice_.noise() < staying) {
            insert(cube);
            keep_if_best();
        }
    }

    void raise_fines() {
        since_fined_ = 0;
        for_each(violated_, [&](std::size_t v) {
            rows_[v].fine += prices_.fine_step;
            rows_[v].energy = energy(rows_[v], rows_[v].covered);
        });
    }

    void keep_if_best() {
        const std::pair<double, long> rank{rules_.goal < 0 ? 0 : std::abs(totals[rules_.goal]),
                                           size};
        if (violations > 0 || (gains > 0 && rank >= best_rank_)) return;
        if (literals > rules_.most_literals || static_cast<long>(cubes.size()) > rules_.most_terms)
            return;
        for (std::size_t t = 0; t < totals.size(); ++t) {
            if (std::abs(totals[t]) > rules_.totals[t].allowed) return;
        }
        for (unsigned j = 0; j < rules_.outputs; ++j) {
            if (by_output[j] > rules_.most_by_output[j]) return;
        }
        best = cubes;
        best_rank_ = rank;
        ++gains;
    }

    static constexpr unsigned LISTED_AT_ONCE = 4, DRAWS = 8, DOWNHILL_STEPS = 3;
    // The bits of 0 to 15, lowest first. With them, four inputs are added to at once.
    static constexpr double NIBBLE_BITS[16][4] = {
        {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 1, 0},
        {0, 1, 1, 0}, {1, 1, 1, 0}, {0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1},
        {0, 0, 1, 1}, {1, 0, 1, 1}, {0, 1, 1, 1}, {1, 1, 1, 1},
    };

    const WalkRules rules_;
    WalkPrices prices_{};
    Rates rates_{};
    Dice dice_;
    const std::size_t words_;
    const Word input_mask_, word_mask_;
    std::vector<Row> rows_;
    // By vector and output: how many cubes cover it.
    std::vector<int> counts_;
    std::vector<unsigned> listed_;
    // Masks of vectors. `holding_` has one for each literal; the next two, for each output.
    std::vector<Word> holding_, uncovered_, single_, valid_, violated_, inside_, near_;
    std::size_t since_fined_ = 0;
    std::pair<double, long> best_rank_;
};

}  // namespace symals
