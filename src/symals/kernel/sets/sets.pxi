# Spaces, their sets and their measures.
#
# The garbage collector sees none of these. So a manager always outlives its space, and a space
# its sets, in whatever cycle a caller keeps them.


@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class VectorSet:
    cdef Space space
    cdef cpp.Set vectors

    def __init__(self):
        raise TypeError("sets come from a space")

    def __and__(self, VectorSet other not None):
        return self.space.wrap(self.space.core.both(self.vectors, self.space.own(other)[0]))

    def __or__(self, VectorSet other not None):
        return self.space.wrap(self.space.core.either(self.vectors, self.space.own(other)[0]))

    def __invert__(self):
        return self.space.wrap(self.space.core.complement(self.vectors))

    def __eq__(self, other):
        if not isinstance(other, VectorSet) or (<VectorSet>other).space is not self.space:
            return False
        return self.space.core.equal(self.vectors, (<VectorSet>other).vectors)

    def __hash__(self):
        return <Py_ssize_t>(self.space.core.hash(self.vectors) >> 1)

    # A BDD reads like a function of dd: `low` and `high` ignore the complement mark.

    @property
    def negated(self):
        return bool(self.vectors.handle() & 1)

    @property
    def var(self):
        cdef BddSpace space = <BddSpace?>self.space
        if space.bdds.is_constant(self.vectors.handle()):
            return None
        return space.names[space.bdds.input(self.vectors.handle())]

    @property
    def level(self):
        return (<BddSpace?>self.space).bdds.level(self.vectors.handle())

    @property
    def low(self):
        return (<BddSpace?>self.space).child(self.vectors.handle(), False)

    @property
    def high(self):
        return (<BddSpace?>self.space).child(self.vectors.handle(), True)


@cython.no_gc
cdef class Space:
    cdef cpp.Space* core
    # Called during long work, which it may end by raising. It must not use this space.
    cdef public object interrupt

    def __dealloc__(self):
        del self.core

    cdef void adopt(self, cpp.Space* space) except *:
        self.core, self.interrupt = space, type(None)
        cpp.interrupt_through(dereference(space), <PyObject*>self)

    cdef inline VectorSet wrap(self, cpp.Set vectors):
        cdef VectorSet wrapped = VectorSet.__new__(VectorSet)
        wrapped.space = self
        wrapped.vectors = move(vectors)
        return wrapped

    cdef inline const cpp.Set* own(self, VectorSet vectors) except NULL:
        if vectors is None or vectors.space is not self:
            raise ValueError("the set is not of this space")
        return &vectors.vectors

    cdef vector[cpp.SetPointer] word(self, tuple bits) except *:
        cdef vector[cpp.SetPointer] found
        found.reserve(len(bits))
        for bit in bits:
            found.push_back(self.own(bit))
        return found

    cdef vector[Positions] parts(self, masks) except *:
        cdef vector[Positions] found
        for mask in masks:
            found.push_back(cpp.to_part(mask, self.core.inputs))
        return found

    def empty(self):
        return self.wrap(self.core.empty())

    def cube(self, part):
        return self.wrap(self.core.cube(cpp.to_part(part, self.core.inputs)))

    def sum(self, parts):
        cdef vector[Positions] cubes = self.parts(parts)
        cdef vector[cpp.PartPointer] others
        cdef Positions everywhere
        for k in range(cubes.size()):
            others.push_back(&cubes[k])
        return self.wrap(self.core.complement(self.core.uncovered(everywhere, others)))

    def minus(self, first, second):
        return self.wrap(self.core.minus(self.own(first)[0], self.own(second)[0]))

    def differ(self, first, second):
        return self.wrap(self.core.differ(self.own(first)[0], self.own(second)[0]))

    def choose(self, where, inside, outside):
        return self.wrap(
            self.core.choose(self.own(where)[0], self.own(inside)[0], self.own(outside)[0])
        )

    def distance(self, actual, differing):
        cdef tuple values = tuple(actual), flips = tuple(differing)
        if len(values) != len(flips):
            raise ValueError("the words differ in length")
        cdef vector[cpp.Set] found = cpp.distance(
            dereference(self.core), self.word(values), self.word(flips)
        )
        bits = [self.wrap(move(found[k])) for k in range(found.size())]
        return bits, bits.pop()

    def meets(self, part, first, second):
        cdef Positions literals = cpp.to_part(part, self.core.inputs)
        return self.core.meets(literals, self.own(first)[0], self.own(second)[0])

    def missed(self, part, chosen, tuple firsts not None, second):
        cdef Positions literals = cpp.to_part(part, self.core.inputs), found
        cdef Positions positions = cpp.to_positions(chosen, len(firsts))
        for k in range(positions.size()):
            first = firsts[positions[k]]
            if not self.core.meets(literals, self.own(first)[0], self.own(second)[0]):
                found.push_back(positions[k])
        return from_positions(found)

    def prime(self, part, order, first, second):
        cdef Positions literals = cpp.to_part(part, self.core.inputs)
        cdef Positions turns = order
        return from_positions(
            self.core.prime(move(literals), turns, self.own(first)[0], self.own(second)[0])
        )

    def blocked(self, part, first, second):
        cdef Positions literals = cpp.to_part(part, self.core.inputs)
        return from_positions(
            self.core.blocked(move(literals), self.own(first)[0], self.own(second)[0])
        )

    def supercube(self, vectors, known=0):
        cdef Positions literals = cpp.to_part(known, self.core.inputs)
        cdef const cpp.Set* members = self.own(vectors)
        return from_positions(self.core.supercube(literals, members[0], members[0]))

    def hull(self, part, first, second):
        cdef Positions literals = cpp.to_part(part, self.core.inputs)
        return from_positions(
            self.core.supercube(literals, self.own(first)[0], self.own(second)[0])
        )

    def member(self, vectors, near):
        cdef Positions literals = cpp.to_part(near, self.core.inputs)
        return from_positions(self.core.member(self.own(vectors)[0], literals))

    def holds(self, vectors, minterm):
        return self.meets(minterm, vectors, vectors)


@cython.final
@cython.no_gc
cdef class TableSpace(Space):
    def __cinit__(self, unsigned inputs, size_t memory):
        if inputs > 32:
            raise ValueError("too many inputs for a truth table")
        self.adopt(new cpp.TableSpace(inputs, memory))

    def as_integer(self, vectors):
        return from_number(cpp.table_of(self.own(vectors)[0]).words)


@cython.final
@cython.no_gc
cdef class ListedSpace(Space):
    cdef cpp.ListedSpace* listed
    cdef size_t count

    def __cinit__(self, count, columns, size_t memory):
        cdef vector[Number] by_input
        self.count = count
        for column in columns:
            by_input.push_back(cpp.to_number(column, self.count))
        cdef Number every = cpp.to_number((1 << count) - 1, self.count)
        self.listed = new cpp.ListedSpace(every, by_input, memory)
        self.adopt(self.listed)

    def from_integer(self, bits):
        return self.wrap(self.listed.from_bits(cpp.to_number(bits, self.count)))


@cython.final
@cython.no_gc
cdef class BddSpace(Space):
    cdef cpp.BddSpace* bdds
    cdef object manager
    cdef list names

    def __cinit__(self, manager, functions, uintptr_t address, order, size_t memory):
        self.manager, self.names = manager, [str(i) for i in range(len(order))]
        self.bdds = new cpp.BddSpace(functions, address, order, memory)
        self.adopt(self.bdds)

    def __dealloc__(self):
        # The nodes go back while the manager is still there.
        del self.core
        self.core = NULL

    cdef object child(self, uintptr_t edge, bint is_high):
        if self.bdds.is_constant(edge):
            return None
        edge &= ~<uintptr_t>1
        edge = self.bdds.high(edge) if is_high else self.bdds.low(edge)
        return self.wrap(cpp.Set(self.core, edge))

    def address(self, vectors):
        return self.own(vectors).handle()

    def nodes(self, sets):
        cdef list kept = list(sets)
        cdef vector[uintptr_t] roots
        for vectors in kept:
            roots.push_back(self.own(vectors).handle())
        return self.bdds.count_nodes(roots)

    def made(self):
        return self.bdds.made()

    def collect(self):
        self.bdds.collect()

    def sift(self):
        self.bdds.sift()


@cython.final
@cython.no_gc
cdef class Measure:
    cdef Space space
    cdef cpp.Measure* core
    cdef VectorSet full
    cdef object total
    cdef size_t bits

    def __cinit__(self, Space space not None, odds, total):
        cdef vector[cpp.Odds] by_input
        for zero, one in odds:
            by_input.push_back(cpp.Odds(zero, one))
        if by_input.size() not in (0, space.core.inputs):
            raise ValueError("give odds for each input, or none")
        self.space, self.full = space, space.cube(0)
        self.total, self.bits = total, total.bit_length()
        self.core = space.core.new_measure(by_input, cpp.to_number(total, self.bits))

    def __dealloc__(self):
        del self.core

    def of(self, vectors):
        cdef Positions everywhere
        return from_number(self.core.of(everywhere, self.space.own(vectors)[0], self.full.vectors))

    def of_product(self, part, first, second):
        cdef Positions literals = cpp.to_part(part, self.space.core.inputs)
        return from_number(
            self.core.of(literals, self.space.own(first)[0], self.space.own(second)[0])
        )

    def of_word(self, parts, word, within):
        cdef tuple bits = tuple(word)
        cdef vector[Number] sums = cpp.sums_of_word(
            dereference(self.space.core),
            dereference(self.core),
            self.space.parts(parts),
            self.space.word(bits),
            self.space.own(within)[0],
        )
        return [from_number(sums[k]) for k in range(sums.size())]

    def of_flips(self, part, first, second, most):
        if most < 0:
            return []
        cdef Positions literals = cpp.to_part(part, self.space.core.inputs)
        cdef Number limit = cpp.to_number(min(most, self.total), self.bits)
        cdef vector[pair[unsigned, Number]] found = self.core.of_flips(
            move(literals), self.space.own(first)[0], self.space.own(second)[0], limit
        )
        return [(found[k].first, from_number(found[k].second)) for k in range(found.size())]
