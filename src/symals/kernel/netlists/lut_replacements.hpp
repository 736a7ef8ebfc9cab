// What could take a lookup table's place, best first.
//
// Flipping the node gives each vector a weight. For any set of fanins, the sums of those weights by
// minterm say at once which table is best. A move varies the node's fanins in a few ways, and adds
// to each the signal that best parts the telling vectors that they confuse. The tables of the best
// sets are then fitted to the whole sample.
#pragma once

#include "netlists/window.hpp"

namespace symals {

class LutReplacements {
public:
    using Node = Lut;

    LutReplacements(Graph<Lut>& graph, Simulation<Lut>& simulation, TellingVectors<Lut>& telling,
                    Dice& dice)
        : graph_(graph),
          simulation_(simulation),
          telling_(telling),
          dice_(dice),
          weights_(simulation.chunks) {
        for (unsigned byte = 0; byte < 256; ++byte) {
            for (unsigned k = 0; k < 8; ++k) {
                spread_[byte] |= Word{byte >> k & 1} << 8 * k;
                as_floats_[byte][k] = byte >> k & 1;
            }
        }
    }

    Candidates<Lut>& find(const Vacancy& vacancy, const Window<Lut>& window) {
        vacancy_ = vacancy;
        window_ = &window;
        ++turn_;
        best_.clear();
        tried_.clear();
        const unsigned own = graph_.wire_of(vacancy.node) / 2;
        present_ = is_plain(own) ? graph_.nodes[own] : Lut{{}, 0, 0};
        for (unsigned k = 0; k < present_.count; ++k) telling_.prepare(present_.fanins[k] / 2);
        has_helper_ = present_.count > 2 && dice_.below(10) < HELPER_TENTHS && make_helper();
        if (has_helper_) {
            graph_.nodes[graph_.fresh(0)] = helper_;
            graph_.levels[graph_.fresh(0)] = graph_.level_of(helper_);
        }
        offer_wire(FALSE_WIRE);
        offer_wire(TRUE_WIRE);
        const bool may_invert = !drives_output();
        for (const unsigned signal : window.signals) {
            offer_wire(2 * signal);
            if (may_invert) offer_wire(2 * signal + 1);
        }
        const Lut& node = graph_.nodes[vacancy.node];
        if (node.mark == Lut::KEPT_LUT) offer_other_table(node);
        for (unsigned turn = 0; turn < SETS && !node.is_mark(); ++turn) extend(varied_fanins());
        return best_;
    }

    // Fits the table to the whole sample. False as soon as the rise is sure to be above `room`.
    bool refine(Candidate<Lut>& candidate, std::size_t start, double room) {
        Change<Lut>& change = candidate.change;
        if (change.count == 0) return true;
        Lut& lut = change.nodes[change.count - 1];
        Change<Lut> helper = change;
        --helper.count;
        // By minterm, and then by the node's present value.
        double rises[2 << Lut::MOST_FANINS] = {};
        const std::size_t chunks = simulation_.chunks;
        for (std::size_t seen = 1; seen <= chunks; ++seen) {
            const std::size_t c = (start + seen - 1) % chunks;
            if (helper.count > 0) simulation_.evaluate_fresh(c, helper);
            add_by_minterm(lut, c, rises);
            if ((seen & (seen - 1)) != 0 && seen < chunks) continue;
            double rise = 0;
            for (unsigned m = 0; m < 1u << lut.count; ++m)
                rise += std::min(rises[2 * m], rises[2 * m + 1]);
            const double doubt =
                seen < chunks ? std::sqrt(std::abs(rise) * telling_.typical_rise) : 0;
            if (rise - doubt >= room * seen / chunks + telling_.typical_rise * (seen < chunks))
                return false;
        }
        const Word ties = dice_.word();
        lut.table = 0;
        for (unsigned m = 0; m < 1u << lut.count; ++m) {
            const double as_one = rises[2 * m], as_zero = rises[2 * m + 1];
            lut.table |= (as_one == as_zero ? ties >> m & 1 : Word{as_one < as_zero}) << m;
        }
        return true;
    }

    // What `find` takes; and what has been done beyond that.
    static constexpr long WORK = 5000;
    long work = 0;

private:
    static constexpr unsigned SETS = 10, HELPER_TENTHS = 3;
    static constexpr long WEIGHING_WORK = 600, SUMMING_WORK = 200, VECTORS_PER_WORK = 2;
    // The weight of a vector that breaks a limit, and the most that any plane weighs.
    static constexpr float FORBIDDING = 1e25f, HEAVIEST = 1e18f;

    struct Weights {
        float by_vector[CHUNK_WORDS * WORD_BITS];
        Chunk mattering;
        std::size_t turn = 0;
    };

    bool is_plain(unsigned node) const {
        return graph_.is_inner(node) && !graph_.nodes[node].is_mark();
    }

    void offer_other_table(const Lut& lut) {
        confused_.assign(1, telling_.present);
        double regret = 0;
        for (unsigned k = 0; k < lut.count; ++k) {
            telling_.prepare(lut.fanins[k] / 2);
            regret = part_by(lut.fanins[k]);
        }
        offer_table(lut, regret);
    }

    static void drop_fanin(Lut& lut, unsigned position) {
        std::copy(lut.fanins + position + 1, lut.fanins + lut.count, lut.fanins + position);
        --lut.count;
    }

    // A new node that a replacement may read: a cofactor of this node, or of one of its fanins.
    bool make_helper() {
        const unsigned fanin = present_.fanins[dice_.below(present_.count)] / 2;
        helper_ = is_plain(fanin) && dice_.below(2) ? graph_.nodes[fanin] : present_;
        if (helper_.count <= 2) return false;
        for (unsigned drops = 1 + dice_.below(3); drops > 0 && helper_.count > 2; --drops) {
            const unsigned position = dice_.below(helper_.count), value = dice_.below(2);
            Word table = 0;
            for (unsigned m = 0; m < 1u << (helper_.count - 1); ++m) {
                const unsigned low = m & ((1 << position) - 1);
                table |= (helper_.table >> ((m - low) << 1 | value << position | low) & 1) << m;
            }
            helper_.table = table;
            drop_fanin(helper_, position);
        }
        telling_.prepare_as(graph_.fresh(0), helper_);
        return true;
    }

    // The node's own, with one replaced by its fanins, or some dropped, or one added.
    Lut varied_fanins() {
        Wire wires[3 * Lut::MOST_FANINS];
        unsigned count = 0;
        const auto add = [&](Wire wire) {
            if (wire / 2 != 0 && std::find(wires, wires + count, wire & ~1u) == wires + count)
                wires[count++] = wire & ~1u;
        };
        const unsigned opened =
            present_.count && dice_.below(3) == 0 ? dice_.below(present_.count) : ~0u;
        for (unsigned k = 0; k < present_.count; ++k) {
            const unsigned fanin = present_.fanins[k] / 2;
            if (k == opened && is_plain(fanin)) {
                const Lut& inner = graph_.nodes[fanin];
                std::for_each(inner.fanins, inner.fanins + inner.count, add);
            } else {
                add(2 * fanin);
            }
        }
        const std::vector<unsigned>& signals = window_->signals;
        const unsigned adds = !signals.empty() && dice_.below(4) == 0;
        const unsigned helps = has_helper_ && dice_.below(2);
        for (unsigned drops = (dice_.below(6) + 1) / 2;
             count > 0 && (drops > 0 || count + adds + helps > vacancy_.most_fanins);) {
            drops -= drops > 0;
            const unsigned position = dice_.below(count--);
            wires[position] = wires[count];
        }
        if (adds) add(2 * signals[dice_.below(window_->near())]);
        if (helps) add(2 * graph_.fresh(0));
        Lut found{{}, std::min(count, vacancy_.most_fanins), 0};
        std::copy_n(wires, found.count, found.fanins);
        return found;
    }

    // Offers a set of fanins, and then the same with the best further signal, for as long as that
    // helps.
    void extend(Lut lut) {
        if (!is_new(lut)) return;
        confused_.assign(1, telling_.present);
        double regret = telling_.regret(telling_.present);
        for (unsigned k = 0; k < lut.count; ++k) regret = part_by(lut.fanins[k]);
        if (lut.count > 1) offer_table(lut, regret);
        for (unsigned added = 0; added < 2 && lut.count < vacancy_.most_fanins; ++added) {
            const Wire wire = best_further_fanin(lut, regret);
            if (wire == FALSE_WIRE) return;
            lut.fanins[lut.count++] = wire;
            regret = part_by(wire);
            if (lut.count > 1 && is_new(lut)) offer_table(lut, regret);
        }
    }

    // Splits the groups of confused vectors by a wire. Returns the regret that is left.
    double part_by(Wire wire) {
        const Signature value = telling_.of(wire);
        double total = 0;
        parts_.clear();
        for (const Signature& group : confused_) {
            for (const Signature& part : {group & value, group & ~value}) {
                if (!is_confused(part)) continue;
                parts_.push_back(part);
                total += telling_.regret(part);
            }
        }
        work += 3 * confused_.size();
        confused_.swap(parts_);
        return total;
    }

    // FALSE if no signal is worth its pin and what it would keep alive.
    Wire best_further_fanin(const Lut& lut, double least) {
        const int latest = std::max(vacancy_.required_level, graph_.levels[vacancy_.node]);
        const Wire* const end = lut.fanins + lut.count;
        Wire best = FALSE_WIRE;
        if (confused_.empty()) return best;
        for (unsigned k = 0; k < lut.count; ++k) graph_.use(lut.fanins[k], 1);
        for (const unsigned signal : window_->signals) {
            const Signature value = telling_.of(2 * signal);
            double energy = vacancy_.temperature * dice_.noise() / 2;
            for (auto group = confused_.begin(); group != confused_.end() && energy < least;
                 ++group, work += 2)
                energy += telling_.regret(*group & value) + telling_.regret(*group & ~value);
            if (energy >= least || graph_.levels[signal] >= latest ||
                std::find(lut.fanins, end, 2 * signal) != end)
                continue;
            energy += graph_.use(2 * signal, 1);
            graph_.use(2 * signal, -1);
            if (energy < least) least = energy, best = 2 * signal;
        }
        for (unsigned k = 0; k < lut.count; ++k) graph_.use(lut.fanins[k], -1);
        work += window_->signals.size();
        return best;
    }

    static Word scrambled(Word word) {
        word *= 0x9e3779b97f4a7c15;
        return word ^ word >> 29;
    }

    bool is_new(const Lut& lut) {
        Word key = 0;
        for (unsigned k = 0; k < lut.count; ++k) key += scrambled(lut.fanins[k]);
        if (std::find(tried_.begin(), tried_.end(), key) != tried_.end()) return false;
        tried_.push_back(key);
        return true;
    }

    // An output has no inverter of its own.
    bool drives_output() const {
        const std::vector<unsigned>& readers = graph_.readers[vacancy_.node];
        return graph_.is_output(vacancy_.node) ||
               std::any_of(readers.begin(), readers.end(),
                           [&](unsigned k) { return graph_.is_output(k); });
    }

    // With noise. It is vast if the level is later than allowed, and than it was.
    double energy_at(int level) {
        const int late = std::max(level - vacancy_.required_level, 0);
        const int was_late = std::max(graph_.levels[vacancy_.node] - vacancy_.required_level, 0);
        if (late > was_late) return HUGE_VAL;
        return vacancy_.temperature * dice_.noise() + vacancy_.depth_price * (late - was_late) -
               vacancy_.freed;
    }

    void offer_wire(Wire wire) {
        if (wire == graph_.wire_of(vacancy_.node)) return;
        const double loss = telling_.rise((telling_.of(wire) ^ OWN_SIGNATURE) & telling_.present);
        if (loss >= vacancy_.freed + vacancy_.threshold + LUCK * vacancy_.temperature) return;
        const double energy = energy_at(graph_.levels[wire / 2]) + graph_.use(wire, 1);
        graph_.use(wire, -1);
        if (energy + loss < best_.bar(vacancy_.threshold))
            best_.add({{wire}, energy, energy + loss});
    }

    void offer_table(const Lut& lut, double regret) {
        const Wire* const end = lut.fanins + lut.count;
        const bool has_helper =
            has_helper_ && std::find(lut.fanins, end, 2 * graph_.fresh(0)) != end;
        const double bar = best_.bar(vacancy_.threshold);
        double energy = energy_at(graph_.level_of(lut)) + lut.size(graph_.sizes, 1);
        for (unsigned k = 0; k < lut.count; ++k) energy += graph_.use(lut.fanins[k], 1);
        for (unsigned k = 0; k < lut.count; ++k) graph_.use(lut.fanins[k], -1);
        // A table of many entries fits so few vectors too well, so a gain on them is halved.
        const double loss = regret + telling_.rise(telling_.present & MENDED);
        const double estimate = energy + (loss < 0 ? loss / 2 : loss);
        if (estimate >= bar) return;
        if (has_helper) {
            best_.add({{2 * graph_.fresh(1), 2, {helper_, lut}}, energy, estimate});
        } else {
            best_.add({{2 * graph_.fresh(0), 1, {lut}}, energy, estimate});
        }
    }

    void list_planes(const Planes& loss, double price) {
        for (std::size_t k = 0; k < loss.used; ++k, price *= 2) {
            const float worth = static_cast<float>(std::clamp<double>(price, -HEAVIEST, HEAVIEST));
            planes_.push_back({&loss.planes[k], worth});
        }
    }

    // Each vector's weight is the sum of the worths of the planes that have it.
    void sum_planes(Weights& weights) const {
        with_registers(simulation_.register_bytes, [&](auto) INLINED {
            for (unsigned w = 0; w < CHUNK_WORDS; ++w) {
                if (weights.mattering.words[w] == 0) continue;
                Floats sums[8] = {};
                for (const auto& [plane, worth] : planes_) {
                    const Word word = plane->words[w];
                    for (unsigned b = 0; b < 8; ++b) {
                        Floats bits;
                        std::memcpy(&bits, as_floats_[word >> 8 * b & 255], sizeof(Floats));
                        sums[b] += worth * bits;
                    }
                }
                std::memcpy(weights.by_vector + w * WORD_BITS, sums, sizeof(sums));
            }
        });
    }

    const Weights& weights_of(std::size_t c) {
        Weights& weights = weights_[c];
        if (weights.turn == turn_) return weights;
        weights.turn = turn_;
        const auto& effect = simulation_.effect(c);
        (Registers<16>(effect.dearer) | effect.cheaper).store(weights.mattering);
        planes_.clear();
        for (std::size_t t = 0; t < effect.now.size(); ++t) {
            list_planes(effect.then[t], (*vacancy_.prices)[t]);
            list_planes(effect.now[t], -(*vacancy_.prices)[t]);
        }
        if (Registers<16>(effect.forbidden).any())
            planes_.push_back({&effect.forbidden, FORBIDDING});
        sum_planes(weights);
        work += WEIGHING_WORK;
        return weights;
    }

    void add_by_minterm(const Lut& lut, std::size_t c, double* rises) {
        const Weights& weights = weights_of(c);
        for (unsigned w = 0; w < CHUNK_WORDS; ++w) {
            if (weights.mattering.words[w] == 0) continue;
            // One byte for each vector.
            Word indices[8] = {};
            for (unsigned k = 0; k <= lut.count; ++k) {
                const Word values =
                    simulation_.value(c, k ? lut.fanins[k - 1] / 2 : vacancy_.node).words[w];
                for (unsigned b = 0; b < 8; ++b) indices[b] |= spread_[values >> 8 * b & 255] << k;
            }
            const auto* bytes = reinterpret_cast<const unsigned char*>(indices);
            for (Word rest = weights.mattering.words[w]; rest; rest &= rest - 1)
                rises[bytes[lowest_bit(rest)]] +=
                    weights.by_vector[w * WORD_BITS + lowest_bit(rest)];
        }
        work += SUMMING_WORK + count_ones(weights.mattering) / VECTORS_PER_WORK;
    }

    typedef float Floats __attribute__((vector_size(32)));
    // A candidate is looked at if noise of so many temperatures would let it win.
    static constexpr double LUCK = 2;

    Graph<Lut>& graph_;
    Simulation<Lut>& simulation_;
    TellingVectors<Lut>& telling_;
    Dice& dice_;
    const Window<Lut>* window_ = nullptr;
    Vacancy vacancy_{};
    Lut present_{}, helper_{};
    bool has_helper_ = false;
    Candidates<Lut> best_;
    std::vector<Word> tried_;
    // The groups of telling vectors that some fanins do not tell apart, and that want both values.
    std::vector<Signature> confused_, parts_;
    std::vector<Weights> weights_;
    std::vector<std::pair<const Chunk*, float>> planes_;
    std::size_t turn_ = 0;
    // Of each byte: its bits as bytes, and as floats.
    Word spread_[256] = {};
    alignas(32) float as_floats_[256][8];
};

}  // namespace symals
