// Sets with one bit for each vector, and the Boolean operations on them.
#pragma once

#include <new>

#include "sets/space.hpp"

namespace symals {

// The words whose index has `value` in the bits of `fixed`.
struct Span {
    unsigned fixed = 0, value = 0;

    bool meets(Span other) const { return ((value ^ other.value) & fixed & other.fixed) == 0; }
    Span operator&(Span other) const { return {fixed | other.fixed, value | other.value}; }
    Span operator|(Span other) const {
        const unsigned same = fixed & other.fixed & ~(value ^ other.value);
        return {same, value & same};
    }
};

// All words outside `span` are 0, so work on a small set visits few words.
struct Table {
    std::size_t references = 0;
    Span span;
    std::vector<Word> words;
};

// A measure whose weights fit one word, and come from the `count` of `Counter`.
template <typename Counter>
struct WordCount : Measure {
    Number of(const Positions& part, const Set& first, const Set& second) override {
        return {static_cast<Counter&>(*this).count(part, first, second)};
    }
    void add_each(const std::vector<Positions>& parts, const Set& first, const Set& second,
                  std::size_t shift, std::vector<Number>& sums) override {
        for (std::size_t k = 0; k < parts.size(); ++k)
            add_shifted(sums[k], static_cast<Counter&>(*this).count(parts[k], first, second),
                        shift);
    }
};

class BitTables : public Space {
public:
    // There are `2**index_bits` words, and `valid` has their bits that stand for vectors.
    BitTables(std::size_t count, unsigned index_bits, const Number& valid, std::size_t memory)
        : Space(count),
          last_index_((1u << index_bits) - 1),
          most_tables_(memory / (sizeof(Word) << index_bits)) {
        full_ = made({}, [&](unsigned k) { return k < valid.size() ? valid[k] : 0; });
        empty_ = made({last_index_, 0}, [](unsigned) { return Word{0}; });
    }
    ~BitTables() override { full_ = empty_ = Set(); }

    static const Table& table(const Set& vectors) {
        return *reinterpret_cast<Table*>(vectors.handle());
    }

    void retain(Handle handle) noexcept override { ++reinterpret_cast<Table*>(handle)->references; }

    void release(Handle handle) noexcept override {
        auto* freed = reinterpret_cast<Table*>(handle);
        if (--freed->references > 0) return;
        Word* words = freed->words.data();
        for_each(freed->span, [=](unsigned k) { words[k] = 0; });
        spare_.push_back(freed);
    }

    bool equal(const Set& first, const Set& second) override {
        const Table &a = table(first), &b = table(second);
        const auto differs = [&](unsigned k) { return a.words[k] != b.words[k]; };
        return &a == &b || !(any_of(a.span, differs) || any_of(b.span, differs));
    }

    Word hash(const Set& vectors) override {
        const Word* words = table(vectors).words.data();
        Word mixed = 0;
        for_each(table(vectors).span, [&](unsigned k) {
            const Word product = words[k] * (0x9E3779B97F4A7C15 + 2 * Word{k});
            mixed += product ^ product >> 29;
        });
        return mixed;
    }

    Set empty() override { return empty_; }
    Set complement(const Set& vectors) override { return minus(full_, vectors); }

    Set both(const Set& first, const Set& second) override {
        const Span a = table(first).span, b = table(second).span;
        return a.meets(b) ? combined(a & b, first, second, std::bit_and<Word>()) : empty_;
    }

    Set either(const Set& first, const Set& second) override {
        if (first.handle() == empty_.handle()) return second;
        if (second.handle() == empty_.handle()) return first;
        return combined(table(first).span | table(second).span, first, second, std::bit_or<Word>());
    }

    Set minus(const Set& first, const Set& second) override {
        return combined(table(first).span, first, second, [](Word a, Word b) { return a & ~b; });
    }

    Set differ(const Set& first, const Set& second) override {
        return combined(table(first).span | table(second).span, first, second,
                        std::bit_xor<Word>());
    }

    Set choose(const Set& where, const Set& inside, const Set& outside) override {
        const Word *f = table(where).words.data(), *g = table(inside).words.data(),
                   *h = table(outside).words.data();
        return made(table(inside).span | table(outside).span,
                    [=](unsigned k) { return (f[k] & g[k]) | (~f[k] & h[k]); });
    }

    // Visits runs of neighbouring words, which the compiler turns into vector instructions.
    template <typename Visit>
    void for_each(Span span, Visit visit) const {
        const unsigned free = last_index_ & ~span.fixed;
        const unsigned run = (free + 1) & ~free, outer = free & ~(run - 1);
        unsigned offset = 0;
        do {
            const std::size_t first = span.value | offset;
            for (std::size_t k = first; k < first + run; ++k) visit(static_cast<unsigned>(k));
            offset = (offset - outer) & outer;
        } while (offset != 0);
    }

    template <typename Test>
    bool any_of(Span span, Test test) const {
        const unsigned free = last_index_ & ~span.fixed;
        unsigned offset = 0;
        do {
            if (test(span.value | offset)) return true;
            offset = (offset - free) & free;
        } while (offset != 0);
        return false;
    }

protected:
    template <typename Fill>
    Set made(Span span, Fill fill) {
        if (spare_.empty()) {
            if (tables_.size() >= most_tables_) throw std::bad_alloc();
            tables_.push_back(std::make_unique<Table>(Table{0, {}, Number(last_index_ + 1)}));
            spare_.reserve(tables_.capacity());  // So that `release` cannot fail.
            spare_.push_back(tables_.back().get());
        }
        Table* fresh = spare_.back();
        spare_.pop_back();
        fresh->span = span;
        Word* __restrict words = fresh->words.data();
        for_each(span, [=](unsigned k) { words[k] = fill(k); });
        return Set(this, reinterpret_cast<Handle>(fresh));
    }

    // Only for a set that was just made, and that nobody else holds.
    static Word* writable(const Set& vectors) {
        return reinterpret_cast<Table*>(vectors.handle())->words.data();
    }

    const unsigned last_index_;

private:
    template <typename Operation>
    Set combined(Span span, const Set& first, const Set& second, Operation operation) {
        const Word *a = table(first).words.data(), *b = table(second).words.data();
        return made(span, [=](unsigned k) { return operation(a[k], b[k]); });
    }

    const std::size_t most_tables_;
    std::vector<std::unique_ptr<Table>> tables_;
    // Released tables, all 0.
    std::vector<Table*> spare_;

protected:
    // Last, so that they are released while their tables are still there.
    Set full_, empty_;
};

}  // namespace symals
