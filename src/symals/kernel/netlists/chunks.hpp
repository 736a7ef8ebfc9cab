// One bit for each of 1,024 vectors, and operations on them with the widest instructions at hand.
#pragma once

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "types.hpp"

// All that runs within `with_registers` must be inlined into it, or it is compiled without the wide
// instructions. Clang's `flatten` would inline one level only.
#define INLINED __attribute__((always_inline))

namespace symals {

constexpr unsigned CHUNK_WORDS = 16;

struct alignas(64) Chunk {
    Word words[CHUNK_WORDS];
};

struct Free {
    void operator()(Chunk* chunks) const { std::free(chunks); }
};
using Chunks = std::unique_ptr<Chunk[], Free>;

// Not set to anything. Many of them get huge pages, which makes scattered reads far quicker.
inline Chunks new_chunks(std::size_t count) {
    constexpr std::size_t HUGE_PAGE = 2 << 20;
    const std::size_t bytes = count * sizeof(Chunk);
    const std::size_t alignment = bytes < HUGE_PAGE ? alignof(Chunk) : HUGE_PAGE;
    void* found = nullptr;
    if (posix_memalign(&found, alignment, bytes) != 0) throw std::bad_alloc();
#ifdef __linux__
    if (alignment == HUGE_PAGE) madvise(found, bytes, MADV_HUGEPAGE);
#endif
    return Chunks(static_cast<Chunk*>(found));
}

template <std::size_t BYTES>
struct RegisterOf {
    typedef Word Type __attribute__((vector_size(BYTES), may_alias));
};

// A chunk in registers of so many bytes each.
template <std::size_t BYTES>
struct Registers {
    using Register = typename RegisterOf<BYTES>::Type;
    static constexpr unsigned COUNT = sizeof(Chunk) / BYTES;

    INLINED Registers() : parts{} {}
    INLINED Registers(const Chunk& chunk) {
        for (unsigned k = 0; k < COUNT; ++k)
            parts[k] = reinterpret_cast<const Register*>(chunk.words)[k];
    }
    INLINED void store(Chunk& chunk) const {
        for (unsigned k = 0; k < COUNT; ++k) reinterpret_cast<Register*>(chunk.words)[k] = parts[k];
    }

    INLINED Registers& operator&=(const Registers& other) {
        for (unsigned k = 0; k < COUNT; ++k) parts[k] &= other.parts[k];
        return *this;
    }
    INLINED Registers& operator|=(const Registers& other) {
        for (unsigned k = 0; k < COUNT; ++k) parts[k] |= other.parts[k];
        return *this;
    }
    INLINED Registers& operator^=(const Registers& other) {
        for (unsigned k = 0; k < COUNT; ++k) parts[k] ^= other.parts[k];
        return *this;
    }
    INLINED Registers operator&(const Registers& other) const { return Registers(*this) &= other; }
    INLINED Registers operator|(const Registers& other) const { return Registers(*this) |= other; }
    INLINED Registers operator^(const Registers& other) const { return Registers(*this) ^= other; }
    INLINED Registers operator~() const { return inverted_if(true); }

    INLINED Registers inverted_if(bool inverts) const {
        Registers found = *this;
        for (unsigned k = 0; k < COUNT; ++k) found.parts[k] ^= -Word{inverts};
        return found;
    }
    // `inside` where this is 1, and `outside` elsewhere.
    INLINED Registers choose(const Registers& inside, const Registers& outside) const {
        return outside ^ (*this & (inside ^ outside));
    }
    INLINED bool any() const {
        Register joined = parts[0];
        for (unsigned k = 1; k < COUNT; ++k) joined |= parts[k];
        Word words[BYTES / sizeof(Word)], found = 0;
        std::memcpy(words, &joined, BYTES);
        for (const Word word : words) found |= word;
        return found != 0;
    }

    Register parts[COUNT];
};

INLINED inline long count_both(const Chunk& first, const Chunk& second) {
    long found = 0;
    for (unsigned k = 0; k < CHUNK_WORDS; ++k)
        found += count_bits(first.words[k] & second.words[k]);
    return found;
}

INLINED inline long count_ones(const Chunk& chunk) { return count_both(chunk, chunk); }

// `with_registers(bytes, work)` calls `work(Registers<bytes>{})`, compiled for such registers.
#if defined(__x86_64__)

inline unsigned widest_registers() {
    const bool has_512 =
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vpopcntdq");
    return has_512 ? 64 : __builtin_cpu_supports("avx2") ? 32 : 16;
}

template <typename Work>
__attribute__((target("avx512f,avx512vpopcntdq"))) void with_64_bytes(Work work) {
    work(Registers<64>{});
}

template <typename Work>
__attribute__((target("avx2"))) void with_32_bytes(Work work) {
    work(Registers<32>{});
}

template <typename Work>
void with_registers(unsigned bytes, Work work) {
    if (bytes == 64) return with_64_bytes(work);
    if (bytes == 32) return with_32_bytes(work);
    work(Registers<16>{});
}

#else

inline unsigned widest_registers() { return 16; }

template <typename Work>
void with_registers(unsigned, Work work) {
    work(Registers<16>{});
}

#endif

}  // namespace symals
