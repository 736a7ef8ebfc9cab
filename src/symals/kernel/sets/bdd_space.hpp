// Sets as BDDs in a `dd.cudd` manager.
#pragma once

#include "sets/bdd_measure.hpp"

namespace symals {

class BddSpace final : public BddAlgebra {
public:
    BddSpace(const std::vector<std::uintptr_t>& functions, std::uintptr_t manager,
             const Positions& order, std::size_t memory)
        : BddAlgebra(functions, manager, order, memory), search_(*this) {}

    bool meets(const Positions& part, const Set& first, const Set& second) override {
        return search_.meets(part, first.handle(), other_than(first, second));
    }

    bool find(const Set& first, const Set& second, Positions& part) override {
        return search_.find(first.handle(), second.handle(), part);
    }

    Positions supercube(const Positions& known, const Set& first, const Set& second) override {
        return search_.supercube(known, first.handle(), other_than(first, second));
    }

    Positions member(const Set& vectors, const Positions& near) override {
        return search_.member(vectors.handle(), near);
    }

    Measure* new_measure(const std::vector<Odds>& odds, const Number& total) override {
        return new BddMeasure(*this, search_, odds, total);
    }

    // The nodes of the sets together, with the constant. A bit of each reference count marks them.
    std::size_t count_nodes(const std::vector<Edge>& roots) {
        constexpr std::uint32_t MARK = 1u << 31;
        std::vector<Node*> found;
        const auto visit = [&](Edge edge) {
            if (node(edge)->references & MARK) return;
            found.push_back(node(edge));
            found.back()->references |= MARK;
        };
        const auto unmark = [&] {
            for (Node* seen : found) seen->references &= ~MARK;
        };
        try {
            for (Edge root : roots) visit(root);
            for (std::size_t k = 0; k < found.size(); ++k) {
                if (found[k] == node(one)) continue;
                visit(found[k]->low);
                visit(found[k]->high);
            }
        } catch (const std::bad_alloc&) {
            unmark();
            throw;
        }
        unmark();
        return found.size();
    }

private:
    Edge other_than(const Set& first, const Set& second) const {
        return first.handle() == second.handle() ? one : second.handle();
    }

    BddSearch search_;
};

}  // namespace symals
