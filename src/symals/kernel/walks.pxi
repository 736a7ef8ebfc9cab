# The annealers' moves. Their arguments are the values that their twins in Python take.


cdef vector[cpp.Total] to_totals(totals) except *:
    cdef vector[cpp.Total] found
    for quantity, is_squared, is_relative, allowed in totals:
        found.push_back(cpp.Total(quantity, is_squared, is_relative, allowed))
    return found


cdef list from_cubes(const vector[cpp.PackedCube]& cubes):
    return [(cubes[k].fixed, cubes[k].values, cubes[k].outputs) for k in range(cubes.size())]


@cython.final
@cython.no_gc
cdef class CubeWalk:
    cdef cpp.CubeWalk* walk

    def __cinit__(self, rules, rows, seed, noises):
        cdef cpp.WalkRules own
        cdef vector[cpp.WalkRow] table
        own.inputs, own.outputs, own.word_bits = rules.inputs, rules.outputs, rules.word_bits
        own.falling, own.worst, own.is_signed = rules.falling, rules.worst, rules.is_signed
        own.totals, own.goal = to_totals(rules.totals), rules.goal
        own.literal_size, own.term_size = rules.literal_size, rules.term_size
        own.connection_size, own.most_by_output = rules.connection_size, rules.most_by_output
        own.most_literals, own.most_terms = rules.most_literals, rules.most_terms
        for inputs, ones, cares, exact, covered, weight in rows:
            table.push_back(cpp.WalkRow(inputs, ones, cares, exact, covered, weight))
        if not noises:
            raise ValueError("give some noises")
        self.walk = new cpp.CubeWalk(own, table, cpp.Dice(seed, noises))

    def __dealloc__(self):
        del self.walk

    def insert(self, cube):
        fixed, values, outputs = cube
        self.walk.insert(cpp.PackedCube(fixed, values, outputs))

    def run(self, size_t moves, prices):
        cdef cpp.WalkPrices own
        own.temperature, own.literal, own.term = prices.temperature, prices.literal, prices.term
        own.least_fine, own.fine_step = prices.least_fine, prices.fine_step
        own.fine_memory = prices.fine_memory
        own.by_output, own.by_total = prices.by_output, prices.by_total
        self.walk.run(moves, own)

    @property
    def cubes(self):
        return from_cubes(self.walk.cubes)

    @property
    def best(self):
        return from_cubes(self.walk.best)

    @property
    def terms(self):
        return self.walk.cubes.size()

    @property
    def totals(self):
        return self.walk.totals

    @property
    def by_output(self):
        return self.walk.by_output

    @property
    def violations(self):
        return self.walk.violations

    @property
    def literals(self):
        return self.walk.literals

    @property
    def size(self):
        return self.walk.size

    @property
    def gains(self):
        return self.walk.gains


cdef vector[Number] to_masks(masks, size_t bits) except *:
    cdef vector[Number] found
    for mask in masks:
        found.push_back(cpp.to_number(mask, bits))
    return found


cdef tuple from_wiring(const vector[cpp.BinaryGate]& gates, const vector[unsigned]& ends):
    return [(gates[k].first, gates[k].second, gates[k].is_xor) for k in range(gates.size())], ends


@cython.final
@cython.no_gc
cdef class NetWalk:
    cdef cpp.NetWalk* walk
    cdef size_t word_bits

    def __cinit__(self, wiring, sample, rules, seed, noises, unsigned register_bytes=64):
        cdef vector[cpp.BinaryGate] gates
        cdef cpp.NetSample own
        cdef cpp.NetRules limits
        for first, second, is_xor in wiring[0]:
            gates.push_back(cpp.BinaryGate(first, second, is_xor))
        own.chunks, own.word, own.is_signed = sample.chunks, sample.word, sample.is_signed
        own.inputs = to_masks(sample.inputs, sample.size)
        own.ones = to_masks(sample.ones, sample.size)
        own.cares = to_masks(sample.cares, sample.size)
        own.exact = to_masks(sample.exact, sample.size)
        own.totals = to_totals(sample.totals)
        for planes in sample.factors:
            own.factors.push_back(to_masks(planes, sample.size))
        limits.sizes.and_gate, limits.sizes.xor_gate, limits.sizes.root = rules.sizes
        limits.most_gates, limits.most_depth = rules.most_gates, rules.most_depth
        limits.goal, limits.is_local = rules.goal, rules.is_local
        limits.chunk_work = sample.chunk_work
        if not noises:
            raise ValueError("give some noises")
        self.word_bits = own.word.size()
        self.walk = new cpp.NetWalk(
            gates, wiring[1], own, limits, cpp.Dice(seed, noises), register_bytes
        )

    def __dealloc__(self):
        del self.walk

    def run(self, long work, prices):
        cdef cpp.NetPrices own
        own.temperature, own.depth, own.by_total = prices.temperature, prices.depth, prices.by_total
        own.ceilings = prices.ceilings
        if prices.limit is not None and not prices.limit >> self.word_bits:
            own.limit = [prices.limit >> k & 1 for k in range(self.word_bits)]
        self.walk.run(work, own)

    @property
    def wiring(self):
        cdef vector[cpp.BinaryGate] gates
        cdef vector[unsigned] ends
        self.walk.graph.copy_to(gates, ends)
        return from_wiring(gates, ends)

    @property
    def best(self):
        return from_wiring(self.walk.best_gates, self.walk.best_ends)

    @property
    def allowed(self):
        return self.walk.allowed

    @allowed.setter
    def allowed(self, values):
        self.walk.allowed = values

    @property
    def totals(self):
        return self.walk.totals()

    @property
    def gates(self):
        return self.walk.graph.order.size()

    @property
    def size(self):
        return self.walk.graph.size

    @property
    def depth(self):
        return self.walk.graph.depth

    @property
    def moves(self):
        return self.walk.moves

    @property
    def gains(self):
        return self.walk.gains
