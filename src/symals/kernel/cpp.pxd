# The C++ side, as Cython sees it.

from cpython.ref cimport PyObject
from libc.stdint cimport uint64_t, uintptr_t
from libcpp cimport bool
from libcpp.utility cimport pair
from libcpp.vector cimport vector

ctypedef vector[unsigned] Positions
ctypedef vector[uint64_t] Number
ctypedef const Set* SetPointer
ctypedef const Positions* PartPointer

cdef extern from "integers.hpp" namespace "symals":
    Number to_number(object value, size_t bits) except +
    object from_number(const Number& number)
    Positions to_positions(object mask, size_t width) except +
    Positions to_part(object mask, size_t inputs) except +
    object from_positions(const Positions& positions) except +

cdef extern from "sets/space.hpp" namespace "symals":
    cppclass Space

    cppclass Set:
        Set()
        Set(Space* space, uintptr_t handle)
        uintptr_t handle()

    struct Odds:
        uint64_t zero, one

    cppclass Measure:
        Number of(const Positions&, const Set&, const Set&) except +
        vector[pair[unsigned, Number]] of_flips(
            Positions, const Set&, const Set&, const Number&
        ) except +

    cppclass Space:
        const size_t inputs
        bint equal(const Set&, const Set&)
        uint64_t hash(const Set&)
        Set empty()
        Set cube(const Positions&) except +
        Set complement(const Set&) except +
        Set both(const Set&, const Set&) except +
        Set either(const Set&, const Set&) except +
        Set minus(const Set&, const Set&) except +
        Set differ(const Set&, const Set&) except +
        Set choose(const Set&, const Set&, const Set&) except +
        Set uncovered(const Positions&, const vector[PartPointer]&) except +
        bint meets(const Positions&, const Set&, const Set&) except +
        Positions supercube(const Positions&, const Set&, const Set&) except +
        Positions member(const Set&, const Positions&) except +
        Positions prime(Positions, const Positions&, const Set&, const Set&) except +
        Positions blocked(Positions, const Set&, const Set&) except +
        Measure* new_measure(const vector[Odds]&, const Number&) except +

cdef extern from "sets/words.hpp" namespace "symals":
    vector[Set] distance(Space&, const vector[SetPointer]&, const vector[SetPointer]&) except +
    vector[Number] sums_of_word(
        Space&, Measure&, const vector[Positions]&, const vector[SetPointer]&, const Set&
    ) except +

cdef extern from "sets/interrupt.hpp" namespace "symals":
    void interrupt_through(Space& space, PyObject* owner) except +

cdef extern from "sets/table_space.hpp" namespace "symals":
    cppclass Table:
        Number words

    cppclass TableSpace(Space):
        TableSpace(unsigned inputs, size_t memory) except +

    const Table& table_of "symals::BitTables::table"(const Set&)

cdef extern from "sets/listed_space.hpp" namespace "symals":
    cppclass ListedSpace(Space):
        ListedSpace(const Number&, const vector[Number]&, size_t memory) except +
        Set from_bits(const Number&) except +

cdef extern from "sets/bdd_space.hpp" namespace "symals":
    cppclass BddSpace(Space):
        BddSpace(const vector[uintptr_t]&, uintptr_t, const Positions&, size_t) except +
        bint is_constant(uintptr_t edge)
        uintptr_t low(uintptr_t edge)
        uintptr_t high(uintptr_t edge)
        unsigned input(uintptr_t edge)
        unsigned level(uintptr_t edge)
        size_t made()
        size_t count_nodes(const vector[uintptr_t]&) except +
        void collect()
        void sift() except +

cdef extern from "sets/index.hpp" namespace "symals":
    cppclass CubeIndex:
        CubeIndex(size_t inputs, size_t outputs) except +
        size_t count()
        size_t vacancy()
        void put(size_t, Positions, Positions) except +
        Positions meeting(const Positions&, const Positions&) except +
        Positions near(const Positions&, const Positions&) except +
        Positions inside(const Positions&, const Positions&) except +
        Positions contained(const Positions&, const Positions&) except +
        Positions almost_contained(const Positions&, const Positions&) except +
        Positions nearest(const Positions&, const Positions&, const Positions&, size_t) except +
        Positions almost_inside(const Positions&, size_t, size_t) except +
        Positions opponents(const Positions&, const Positions&) except +
        Positions driven(const Positions&) except +

cdef extern from "sets/cover_sets.hpp" namespace "symals":
    cppclass CoverSets:
        CoverSets(Space&, const CubeIndex&) except +
        void touch(size_t) except +
        Set uncovered(const Positions&, unsigned) except +
        Set unique(size_t, const Positions&, const vector[SetPointer]&) except +
        Positions needed(size_t, const Positions&, const vector[SetPointer]&, const Set&) except +
        bint is_redundant(size_t, const Positions&, const vector[SetPointer]&, const Set&) except +
        pair[Positions, Positions] core(size_t, const vector[SetPointer]&, const Set&) except +

cdef extern from "dice.hpp" namespace "symals" nogil:
    cppclass Dice:
        Dice()
        Dice(uint64_t seed, vector[double] noises) except +

cdef extern from "loss.hpp" namespace "symals":
    struct Total:
        unsigned quantity, word
        bint is_squared, is_relative, is_signed
        double allowed

cdef extern from "covers/cube_walk.hpp" namespace "symals":
    struct PackedCube:
        uint64_t fixed, values, outputs

    struct WalkRow:
        uint64_t inputs, ones, cares, exact, covered
        double weight

    cppclass WalkRules:
        unsigned inputs, outputs, word_bits
        uint64_t falling, worst
        int most_wrong
        bint is_signed
        vector[Total] totals
        long literal_size, term_size, connection_size, most_literals, most_terms, goal
        vector[long] most_by_output

    cppclass WalkPrices:
        double temperature, literal, term, least_fine, fine_step, fine_memory
        vector[double] by_output, by_total

    cppclass CubeWalk:
        CubeWalk(WalkRules, const vector[WalkRow]&, Dice) except +
        void insert(PackedCube) except +
        void run(size_t moves, WalkPrices) except +
        vector[PackedCube] cubes, best
        vector[double] totals
        vector[long] by_output
        long violations, literals, size, gains

ctypedef pair[vector[Number], Positions] Rows

cdef extern from "netlists/editors.hpp" namespace "symals" nogil:
    struct Chance:
        uint64_t fraction
        bint is_certain

    cppclass Program:
        const unsigned inputs
        vector[Number] values(const vector[Number]&, size_t chunks) except +

    Program* new_program(unsigned, const Rows&, const Positions&, unsigned) except +

    vector[Number] run_rows(
        const Rows&, const Positions&, const vector[Number]&, size_t cycles, size_t runs
    ) except +

    struct Tallied:
        unsigned bits
        bint is_squared

    cppclass Sums:
        Number ones, pairs
        vector[bool] largest

    cppclass Tally:
        Tally(const Program&, vector[Tallied], size_t most_examples) except +
        void add_range(const Positions&, uint64_t first_chunk, uint64_t chunks) except +
        void add_random(const vector[Chance]&, uint64_t seed, uint64_t chunks) except +
        vector[Sums] sums
        vector[Positions] examples

    struct Expectation:
        unsigned ones, cares, exact

    cppclass OutputWord:
        Positions outputs
        bint is_signed

    cppclass NetSample:
        const Program* reference
        vector[Expectation] expectations
        vector[OutputWord] words
        vector[Total] totals
        size_t listed_chunks, drawn_chunks
        vector[Number] columns
        Number strict
        vector[vector[Number]] factors
        vector[Chance] chances
        uint64_t seed

    cppclass Sizes:
        long node, xor_gate, root, fanin, stored_bit, xor_delay

    cppclass NetRules:
        Sizes sizes
        long most_nodes, most_depth, goal
        bint is_local
        unsigned most_fanins

    cppclass NetPrices:
        double temperature, depth
        vector[double] by_total, ceilings
        vector[vector[bool]] limits

    cppclass AnyEditor:
        void run(long work, NetPrices) except +
        vector[double] totals() except +
        long nodes()
        long size()
        long depth()
        Rows rows(bint of_best) except +
        vector[double] allowed, offsets
        long moves, gains
        bint is_finished

    AnyEditor* new_editor(unsigned, const Rows&, const NetSample&, NetRules, const Dice&) except +
