# Simulating and editing netlists. The long calls release the interpreter's lock.
# `sets/program.py` and `multi_level/editor.py` declare their arguments.

cdef size_t CHUNK = 1024


cdef vector[Number] to_masks(masks, size_t bits) except *:
    cdef vector[Number] found
    for mask in masks:
        found.push_back(cpp.to_number(mask, bits))
    return found


cdef vector[cpp.Chance] to_chances(chances) except *:
    cdef vector[cpp.Chance] found
    for chance in chances:
        fraction = (chance.numerator << 64) // chance.denominator
        found.push_back(cpp.Chance(fraction % (1 << 64), chance == 1))
    return found


@cython.final
@cython.no_gc
cdef class Program:
    cdef cpp.Program* core

    def __cinit__(self, unsigned inputs, gates, ends, paces=(), unsigned register_bytes=64):
        self.core = cpp.new_program(inputs, (gates, ends), paces, register_bytes)

    def __dealloc__(self):
        del self.core

    def values(self, columns, size_t size):
        cdef vector[Number] given = to_masks(columns, size), found
        with nogil:
            found = self.core.values(given, (size + CHUNK - 1) // CHUNK)
        full = (<object>1 << size) - 1
        return [from_number(found[k]) & full for k in range(found.size())]

    def tally(self, numbers, size_t most_examples, order, chances, uint64_t first, uint64_t chunks):
        """Of a range of chunks if there is an order, and else of random ones with that seed."""
        cdef vector[cpp.Tallied] tallied
        cdef Positions inputs = order or ()
        cdef vector[cpp.Chance] odds = to_chances(chances or ())
        cdef bint is_range = order is not None
        for bits, is_squared in numbers:
            tallied.push_back(cpp.Tallied(bits, is_squared))
        cdef cpp.Tally* tally = new cpp.Tally(dereference(self.core), tallied, most_examples)
        try:
            with nogil:
                if is_range:
                    tally.add_range(inputs, first, chunks)
                else:
                    tally.add_random(odds, first, chunks)
            sums = [
                (tally.sums[k].ones, tally.sums[k].pairs, tally.sums[k].largest)
                for k in range(tally.sums.size())
            ]
            return sums, [from_positions(tally.examples[k]) for k in range(tally.examples.size())]
        finally:
            del tally


def run_cycles(gates, ends, initial, levels, size_t cycles, size_t runs):
    cdef cpp.Rows rows = (gates, ends)
    cdef Positions state = initial
    cdef vector[Number] given = to_masks(levels, cycles * runs), found
    with nogil:
        found = cpp.run_rows(rows, state, given, cycles, runs)
    return [from_number(found[k]) for k in range(found.size())]


cdef cpp.NetSample to_sample(sample) except *:
    cdef cpp.NetSample own
    cdef cpp.OutputWord word
    cdef size_t size = sample.listed.size
    own.reference = (<Program?>sample.reference).core
    for ones, cares, exact in sample.expectations:
        own.expectations.push_back(cpp.Expectation(ones, cares, exact))
    for given in sample.words:
        word.outputs, word.is_signed = given.outputs, given.signed
        own.words.push_back(word)
    own.totals = to_totals(sample.totals)
    own.listed_chunks, own.drawn_chunks = (size + CHUNK - 1) // CHUNK, sample.drawn // CHUNK
    own.columns = to_masks(sample.listed.columns, size)
    own.strict = cpp.to_number(sample.strict, size)
    for planes in sample.factors:
        own.factors.push_back(to_masks(planes, size))
    own.chances, own.seed = to_chances(sample.chances), sample.seed
    return own


@cython.final
@cython.no_gc
cdef class Editor:
    cdef cpp.AnyEditor* core
    cdef list word_bits

    def __cinit__(self, unsigned kind, rows, sample, rules, seed, noises):
        cdef cpp.Rows start = rows
        cdef cpp.NetSample vectors = to_sample(sample)
        cdef cpp.NetRules own
        own.sizes.node, own.sizes.xor_gate, own.sizes.root, own.sizes.fanin = rules.sizes[:4]
        own.sizes.stored_bit, own.sizes.xor_delay = rules.sizes[4:]
        own.most_nodes, own.most_depth, own.goal = rules.most_nodes, rules.most_depth, rules.goal
        own.is_local, own.most_fanins = rules.is_local, rules.most_fanins
        if not noises:
            raise ValueError("give some noises")
        cdef cpp.Dice dice = cpp.Dice(seed, noises)
        self.word_bits = [len(word.outputs) for word in sample.words]
        self.word_bits.append(len(sample.expectations).bit_length())
        with nogil:
            self.core = cpp.new_editor(kind, start, vectors, own, dice)

    def __dealloc__(self):
        del self.core

    def run(self, long work, prices):
        cdef cpp.NetPrices own
        own.temperature, own.depth = prices.temperature, prices.depth
        own.by_total, own.ceilings = prices.by_total, prices.ceilings
        own.limits = [
            [] if limit is None or limit >> bits else [limit >> k & 1 for k in range(bits)]
            for limit, bits in zip(prices.limits, self.word_bits, strict=True)
        ]
        with nogil:
            self.core.run(work, own)

    def rows(self, *, bint of_best):
        return self.core.rows(of_best)

    def aim(self, allowed, offsets):
        if not len(allowed) == len(offsets) == len(self.allowed):
            raise ValueError("the aims do not fit the walk")
        self.core.allowed, self.core.offsets = allowed, offsets

    @property
    def allowed(self):
        return self.core.allowed

    @property
    def totals(self):
        return self.core.totals()

    @property
    def nodes(self):
        return self.core.nodes()

    @property
    def size(self):
        return self.core.size()

    @property
    def depth(self):
        return self.core.depth()

    @property
    def moves(self):
        return self.core.moves

    @property
    def gains(self):
        return self.core.gains

    @property
    def is_finished(self):
        return self.core.is_finished
