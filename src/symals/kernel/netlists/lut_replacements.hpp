// What could take a lookup table's place, best first.
//
// Flipping the node gives each vector a weight. For any set of fanins, the sums of those weights by
// minterm say at once which table is best. Sets are ranked on the telling vectors, and the tables
// of the best are then fitted to the whole sample.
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
        present_ = graph_.is_inner(own) ? graph_.nodes[own] : Lut{{}, 0, 0};
        for (unsigned k = 0; k < present_.count; ++k) telling_.prepare(present_.fanins[k] / 2);
        has_helper_ = present_.count > 2 && dice_.below(10) < HELPER_TENTHS && make_helper();
        offer({{}, 0, 0});
        for (const unsigned signal : window.signals) offer(Lut::buffer(2 * signal));
        for (unsigned turn = 0; turn < SETS; ++turn) offer(varied_fanins());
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
    static constexpr long WORK = 6000;
    long work = 0;

private:
    static constexpr unsigned SETS = 100, HELPER_TENTHS = 3;
    static constexpr long WEIGHING_WORK = 300, SUMMING_WORK = 100, VECTORS_PER_WORK = 3;
    // The weight of a vector that breaks a limit, and the most that any plane weighs.
    static constexpr float FORBIDDING = 1e25f, HEAVIEST = 1e18f;

    struct Weights {
        float by_vector[CHUNK_WORDS * WORD_BITS];
        Chunk mattering;
        std::size_t turn = 0;
    };

    static void drop_fanin(Lut& lut, unsigned position) {
        std::copy(lut.fanins + position + 1, lut.fanins + lut.count, lut.fanins + position);
        --lut.count;
    }

    // A new node that a replacement may read: a cofactor of this node, or of one of its fanins.
    bool make_helper() {
        const unsigned fanin = present_.fanins[dice_.below(present_.count)] / 2;
        helper_ = graph_.is_inner(fanin) && dice_.below(2) ? graph_.nodes[fanin] : present_;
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

    // The node's own, with one replaced by its fanins, or some dropped, or some added.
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
            if (k == opened && graph_.is_inner(fanin)) {
                const Lut& inner = graph_.nodes[fanin];
                std::for_each(inner.fanins, inner.fanins + inner.count, add);
            } else {
                add(2 * fanin);
            }
        }
        const std::vector<unsigned>& signals = window_->signals;
        const unsigned adds = signals.empty() ? 0 : dice_.below(3),
                       helps = has_helper_ && dice_.below(2);
        for (unsigned drops = dice_.below(3);
             count > 0 && (drops > 0 || count + adds + helps > vacancy_.most_fanins);) {
            drops -= drops > 0;
            const unsigned position = dice_.below(count--);
            wires[position] = wires[count];
        }
        for (unsigned k = 0; k < adds; ++k)
            add(2 * signals[dice_.below(dice_.below(4) ? window_->near() : signals.size())]);
        if (helps) add(2 * graph_.fresh(0));
        Lut found{{}, std::min(count, vacancy_.most_fanins), 0};
        std::copy_n(wires, found.count, found.fanins);
        return found;
    }

    // The least rise on these telling vectors, by any table of the fanins from `position` on.
    double least_rise(const Lut& lut, unsigned position, const Signature& vectors) const {
        const Signature ones = vectors & OWN_SIGNATURE, zeros = vectors ^ ones;
        if (position == lut.count) return std::min(telling_.rise(ones), telling_.rise(zeros));
        if (!(vectors.words[2] | vectors.words[3]) && !(ones.any() && zeros.any())) return 0;
        const Signature high = vectors & telling_.of(lut.fanins[position]);
        return least_rise(lut, position + 1, high) + least_rise(lut, position + 1, vectors ^ high);
    }

    bool is_new(const Lut& lut) {
        Word key = 0;
        for (unsigned k = 0; k < lut.count; ++k) key += Dice(lut.fanins[k], {}).word();
        if (std::find(tried_.begin(), tried_.end(), key) != tried_.end()) return false;
        tried_.push_back(key);
        return true;
    }

    void offer(const Lut& lut) {
        const bool has_helper =
            lut.count > 0 && has_helper_ && lut.fanins[lut.count - 1] == 2 * graph_.fresh(0);
        if (lut.count == 0) {
            offer_wire(FALSE_WIRE);
            offer_wire(TRUE_WIRE);
        } else if (lut.count == 1 && !has_helper) {
            offer_wire(lut.fanins[0]);
            if (!drives_output()) offer_wire(lut.fanins[0] ^ 1);
        } else if (lut.count > 1 && is_new(lut)) {
            offer_table(lut, has_helper);
        }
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

    void offer_table(const Lut& lut, bool has_helper) {
        if (has_helper) {
            graph_.nodes[graph_.fresh(0)] = helper_;
            graph_.levels[graph_.fresh(0)] = graph_.level_of(helper_);
        }
        double energy = energy_at(graph_.level_of(lut)) + lut.size(graph_.sizes, 1);
        const double bar = best_.bar(vacancy_.threshold), slack = LUCK * vacancy_.temperature;
        if (energy >= bar + slack) return;
        for (unsigned k = 0; k < lut.count; ++k) energy += graph_.use(lut.fanins[k], 1);
        for (unsigned k = 0; k < lut.count; ++k) graph_.use(lut.fanins[k], -1);
        if (energy >= bar + slack) return;
        work += 2 << lut.count;
        // A table of many entries fits so few vectors too well, so a gain on them is halved.
        const double loss = least_rise(lut, 0, telling_.present);
        const double estimate = energy + (loss < 0 ? loss / 2 : loss);
        if (estimate >= bar) return;
        if (has_helper) {
            best_.add({{2 * graph_.fresh(1), 2, {helper_, lut}}, energy, estimate});
        } else {
            best_.add({{2 * graph_.fresh(0), 1, {lut}}, energy, estimate});
        }
    }

    void add_planes(const Planes& loss, double price, Weights& weights) const {
        for (std::size_t k = 0; k < loss.used; ++k, price *= 2) {
            const float worth = static_cast<float>(std::clamp<double>(price, -HEAVIEST, HEAVIEST));
            add_plane(loss.planes[k], worth, weights);
        }
    }

    void add_plane(const Chunk& plane, float worth, Weights& weights) const {
        with_registers(simulation_.register_bytes, [&](auto) INLINED {
            const auto* bytes = reinterpret_cast<const unsigned char*>(plane.words);
            float* __restrict found = weights.by_vector;
            for (unsigned b = 0; b < sizeof(Chunk); ++b) {
                Floats sums, bits;
                std::memcpy(&sums, found + 8 * b, sizeof(Floats));
                std::memcpy(&bits, as_floats_[bytes[b]], sizeof(Floats));
                sums += worth * bits;
                std::memcpy(found + 8 * b, &sums, sizeof(Floats));
            }
        });
    }

    const Weights& weights_of(std::size_t c) {
        Weights& weights = weights_[c];
        if (weights.turn == turn_) return weights;
        weights.turn = turn_;
        const auto& effect = simulation_.effect(c);
        (Registers<16>(effect.dearer) | effect.cheaper).store(weights.mattering);
        std::fill(std::begin(weights.by_vector), std::end(weights.by_vector), 0.0f);
        for (std::size_t t = 0; t < effect.now.size(); ++t) {
            add_planes(effect.then[t], (*vacancy_.prices)[t], weights);
            add_planes(effect.now[t], -(*vacancy_.prices)[t], weights);
        }
        if (Registers<16>(effect.forbidden).any()) add_plane(effect.forbidden, FORBIDDING, weights);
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
    std::vector<Weights> weights_;
    std::size_t turn_ = 0;
    // Of each byte: its bits as bytes, and as floats.
    Word spread_[256] = {};
    float as_floats_[256][8];
};

}  // namespace symals
