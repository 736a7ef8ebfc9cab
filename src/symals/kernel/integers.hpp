// Python's integers to and from the kernel's values.
#pragma once

#include <Python.h>

#include <algorithm>
#include <stdexcept>

#include "types.hpp"

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied as little-endian bytes");

namespace symals {

// Python's error indicator is set; Cython passes it on.
struct PythonError {};

// Fills `words` from an integer that must be natural and fit.
inline void read_words(PyObject* value, Word* words, std::size_t count) {
    if (!PyLong_Check(value)) throw std::invalid_argument("expected an integer");
    auto* bytes = reinterpret_cast<unsigned char*>(words);
    const std::size_t size = count * sizeof(Word);
#if PY_VERSION_HEX >= 0x030D0000
    const int flags = Py_ASNATIVEBYTES_LITTLE_ENDIAN | Py_ASNATIVEBYTES_UNSIGNED_BUFFER |
                      Py_ASNATIVEBYTES_REJECT_NEGATIVE;
    const Py_ssize_t needed =
        PyLong_AsNativeBytes(value, bytes, static_cast<Py_ssize_t>(size), flags);
    if (needed < 0) throw PythonError{};
    if (static_cast<std::size_t>(needed) > size)
        throw std::overflow_error("the integer is too large");
#else
    if (_PyLong_AsByteArray(reinterpret_cast<PyLongObject*>(value), bytes, size, 1, 0) < 0) {
        throw PythonError{};
    }
#endif
}

inline Number to_number(PyObject* value, std::size_t bits) {
    Number number(bits / WORD_BITS + 1);
    read_words(value, number.data(), number.size());
    return number;
}

inline PyObject* from_number(const Number& number) {
    std::size_t used = number.size();
    while (used > 0 && number[used - 1] == 0) --used;
    if (used <= 1) return PyLong_FromUnsignedLongLong(used ? number[0] : 0);
    const auto* bytes = reinterpret_cast<const unsigned char*>(number.data());
#if PY_VERSION_HEX >= 0x030D0000
    return PyLong_FromUnsignedNativeBytes(bytes, used * sizeof(Word),
                                          Py_ASNATIVEBYTES_LITTLE_ENDIAN);
#else
    return _PyLong_FromByteArray(bytes, used * sizeof(Word), 1, 0);
#endif
}

// The set bits of a mask of `width` bits. This check is what keeps every array access in range.
inline Positions to_positions(PyObject* mask, std::size_t width) {
    constexpr std::size_t NARROW = 8;
    const std::size_t count = std::max<std::size_t>((width + WORD_BITS - 1) / WORD_BITS, 1);
    Word narrow[NARROW];
    Number wide(count > NARROW ? count : 0);
    Word* words = count > NARROW ? wide.data() : narrow;
    read_words(mask, words, count);
    std::size_t bits = 0;
    for (std::size_t k = 0; k < count; ++k) bits += count_bits(words[k]);
    Positions found;
    found.reserve(bits);
    for (std::size_t k = 0; k < count; ++k) append_positions(words[k], k * WORD_BITS, found);
    if (!found.empty() && found.back() >= width) throw std::overflow_error("the mask is too wide");
    return found;
}

inline Positions to_part(PyObject* mask, std::size_t inputs) {
    Positions part = to_positions(mask, 2 * inputs);
    const auto opposed = [](unsigned first, unsigned second) { return (first ^ second) == 1; };
    if (std::adjacent_find(part.begin(), part.end(), opposed) != part.end()) {
        throw std::invalid_argument("an input part holds both literals of an input");
    }
    return part;
}

// The positions may come in any order.
inline PyObject* from_positions(const Positions& positions) {
    const unsigned top =
        positions.empty() ? 0 : *std::max_element(positions.begin(), positions.end());
    if (top < WORD_BITS) {
        Word word = 0;
        for (unsigned position : positions) word |= Word{1} << position;
        return PyLong_FromUnsignedLongLong(word);
    }
    Number number(top / WORD_BITS + 1);
    for (unsigned position : positions)
        number[position / WORD_BITS] |= Word{1} << position % WORD_BITS;
    return from_number(number);
}

}  // namespace symals
