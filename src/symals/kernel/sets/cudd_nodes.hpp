// The nodes of a `dd.cudd` manager: reading them, making them, and keeping them alive.
//
// CUDD owns the nodes, their unique table, garbage collection and reordering. The walks are ours,
// since the CUDD in dd's wheel is compiled without optimisation.
#pragma once

#include <climits>
#include <new>

#include "sets/memo.hpp"
#include "sets/space.hpp"

namespace symals {

// The layout of CUDD 3's DdNode, which `sets/cudd_link.py` checks before any is read here.
struct Node {
    std::uint32_t index, references;
    Node* next;
    Handle high, low;
};

// The address of a node. Its lowest bit is the complement mark.
using Edge = Handle;

// Functions of the CUDD inside dd, in the order of `sets/cudd_link.py`.
struct CuddFunctions {
    explicit CuddFunctions(const std::vector<std::uintptr_t>& at)
        : read_one(reinterpret_cast<decltype(read_one)>(at.at(0))),
          read_level(reinterpret_cast<decltype(read_level)>(at.at(1))),
          unique_node(reinterpret_cast<decltype(unique_node)>(at.at(2))),
          dereference(reinterpret_cast<decltype(dereference)>(at.at(3))),
          reorder(reinterpret_cast<decltype(reorder)>(at.at(4))),
          set_termination(reinterpret_cast<decltype(set_termination)>(at.at(5))) {}

    Edge (*read_one)(void* manager);
    int (*read_level)(void* manager, int index);
    Edge (*unique_node)(void* manager, int index, Edge high, Edge low);
    void (*dereference)(void* manager, Edge edge);
    int (*reorder)(void* manager, int method, int least_nodes);
    void (*set_termination)(void* manager, int (*callback)(const void*), void* argument);
};

// No node dies between two calls of `collect`: each new node, and each that loses its last set, is
// pinned until then. So a walk takes no references, and remembered results stay good.
class CuddNodes : public Space {
public:
    // CUDD's variable k is the input `order[k]`.
    CuddNodes(const std::vector<std::uintptr_t>& functions, std::uintptr_t manager,
              const Positions& order, std::size_t memory)
        : Space(order.size()),
          cudd_(functions),
          manager_(reinterpret_cast<void*>(manager)),
          one(cudd_.read_one(manager_)),
          zero(one ^ 1),
          memo_memory(memory / 8),
          memo(1, memo_memory),
          most_pins_(std::min<std::size_t>(MOST_PINS, memory / 8 / sizeof(Node))),
          input_of_(order),
          variable_of_(order.size()),
          level_of_(order.size()) {
        for (unsigned k = 0; k < inputs; ++k) variable_of_.at(order[k]) = k;
        read_levels();
    }
    ~CuddNodes() override { collect(); }

    static Node* node(Edge edge) { return reinterpret_cast<Node*>(edge & ~Edge{1}); }
    static Edge low(Edge edge) { return node(edge)->low ^ (edge & 1); }
    static Edge high(Edge edge) { return node(edge)->high ^ (edge & 1); }
    bool is_constant(Edge edge) const { return (edge | 1) == zero; }
    unsigned input(Edge edge) const { return input_of_[node(edge)->index]; }
    unsigned level(Edge edge) const {
        return is_constant(edge) ? UINT_MAX : level_of_[node(edge)->index];
    }
    unsigned variable_of_input(unsigned position) const { return variable_of_[position]; }
    unsigned level_of_input(unsigned position) const { return level_of_[variable_of_[position]]; }

    void retain(Handle edge) noexcept override { ++node(edge)->references; }

    void release(Handle edge) noexcept override {
        if (node(edge)->references > 1) {
            --node(edge)->references;
            return;
        }
        try {
            pins_.push_back(edge);
        } catch (const std::bad_alloc&) {
            // The node stays until its manager goes.
        }
    }

    Word generation() const override { return generation_; }
    std::size_t made() const { return made_; }

    // Give CUDD back the nodes that no set needs.
    void collect() noexcept {
        for (Edge edge : pins_) {
            if (node(edge)->references > 1) {
                --node(edge)->references;
            } else {
                cudd_.dereference(manager_, edge);
            }
        }
        pins_.clear();
        generation_ = new_tags();
    }

    // One pass of sifting, which ends early if `check` throws.
    void sift() {
        constexpr int CUDD_REORDER_SIFT = 4;
        collect();
        cudd_.set_termination(manager_, should_stop, this);
        const bool is_done = cudd_.reorder(manager_, CUDD_REORDER_SIFT, 1);
        cudd_.set_termination(manager_, nullptr, nullptr);
        read_levels();
        if (stopped_) std::rethrow_exception(std::exchange(stopped_, nullptr));
        if (!is_done) throw std::bad_alloc();
    }

    // The first of a few tags for `Memo` that were never used before.
    Word new_tags() { return last_tags_ += TAGS; }

    // Each step of a walk calls this.
    void step() {
        if (++steps_ % STEPS_PER_CHECK == 0) check();
    }

protected:
    // Only where no bare edge is in use.
    void collect_if_due() {
        if (pins_.size() > most_pins_) collect();
        memo.start_walk();
    }

    Edge make(unsigned variable, Edge if_zero, Edge if_one) {
        if (if_zero == if_one) return if_one;
        // CUDD keeps the complement mark off high edges.
        const Edge mark = if_one & 1;
        // The same few cubes are built again and again.
        Made& recent =
            recent_[((if_zero ^ mark) * 0x9E3779B97F4A7C15 + (if_one ^ mark) + variable) *
                        0xC2B2AE3D27D4EB4F >>
                    (WORD_BITS - RECENT_BITS)];
        if (recent.generation == generation_ && node(recent.edge)->index == variable &&
            node(recent.edge)->high == (if_one ^ mark) &&
            node(recent.edge)->low == (if_zero ^ mark)) {
            return recent.edge ^ mark;
        }
        if (pins_.size() == pins_.capacity()) pins_.reserve(2 * pins_.size() + 1);
        const Edge edge =
            cudd_.unique_node(manager_, static_cast<int>(variable), if_one ^ mark, if_zero ^ mark);
        if (edge == 0) throw std::bad_alloc();
        if (node(edge)->references == 0) {
            node(edge)->references = 1;
            pins_.push_back(edge);
            ++made_;
        }
        recent = {generation_, edge};
        return edge ^ mark;
    }

    unsigned variable_at(unsigned depth) const { return variable_at_[depth]; }

private:
    // More pins keep more results, and more dead nodes in CUDD's tables.
    static constexpr std::size_t MOST_PINS = 1 << 17;
    static constexpr Word TAGS = Memo::KINDS, STEPS_PER_CHECK = 1 << 15;

    static constexpr unsigned RECENT_BITS = 13;

    struct Made {
        Word generation;
        Edge edge;
    };

    void read_levels() {
        variable_at_.resize(inputs);
        for (unsigned k = 0; k < inputs; ++k) {
            level_of_[k] = static_cast<unsigned>(cudd_.read_level(manager_, static_cast<int>(k)));
            variable_at_.at(level_of_[k]) = k;
        }
    }

    // No exception may pass through CUDD.
    static int should_stop(const void* argument) {
        auto* self = static_cast<CuddNodes*>(const_cast<void*>(argument));
        try {
            if (!self->stopped_) self->check();
        } catch (...) {
            self->stopped_ = std::current_exception();
        }
        return self->stopped_ != nullptr;
    }

    const CuddFunctions cudd_;
    void* const manager_;

public:
    const Edge one, zero;
    const std::size_t memo_memory;
    Memo memo;

private:
    const std::size_t most_pins_;
    Positions input_of_, variable_of_, level_of_, variable_at_;
    std::vector<Edge> pins_;
    std::vector<Made> recent_ = std::vector<Made>(std::size_t{1} << RECENT_BITS);
    Word last_tags_ = TAGS, generation_ = TAGS, steps_ = 0;
    std::size_t made_ = 0;
    std::exception_ptr stopped_;
};

}  // namespace symals
