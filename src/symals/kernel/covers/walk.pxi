# The annealer of covers. `two_level/distance_search/walk.py` declares its arguments.


cdef vector[cpp.Total] to_totals(totals) except *:
    cdef vector[cpp.Total] found
    for quantity, word, is_squared, is_relative, is_signed, allowed in totals:
        found.push_back(cpp.Total(quantity, word, is_squared, is_relative, is_signed, allowed))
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
        own.most_wrong = rules.most_wrong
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
