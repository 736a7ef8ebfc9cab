# The index of cubes, and the sets that its cubes cover.


@cython.no_gc
cdef class CubeIndex:
    cdef cpp.CubeIndex* index
    cdef size_t input_count, output_count
    cdef readonly list inputs, outputs

    def __cinit__(self, size_t inputs, size_t outputs, *_):
        self.input_count, self.output_count, self.inputs, self.outputs = inputs, outputs, [], []
        self.index = new cpp.CubeIndex(inputs, outputs)

    def __dealloc__(self):
        del self.index

    def __len__(self):
        return self.index.count()

    cdef Positions part(self, mask) except *:
        return cpp.to_part(mask, self.input_count)

    cdef Positions columns(self, mask) except *:
        return cpp.to_positions(mask, self.output_count)

    cpdef put(self, Py_ssize_t slot, inputs, outputs):
        if not 0 <= slot < 1 << 31:
            raise IndexError("no such slot")
        self.index.put(slot, self.part(inputs), self.columns(outputs))
        while slot >= len(self.inputs):
            self.inputs.append(0)
            self.outputs.append(0)
        self.inputs[slot], self.outputs[slot] = inputs, outputs

    def vacancy(self):
        return self.index.vacancy()

    def slots(self):
        return self.meeting(0)

    def meeting(self, inputs, outputs=0):
        return self.index.meeting(self.part(inputs), self.columns(outputs))

    def near(self, inputs, outputs=0):
        return self.index.near(self.part(inputs), self.columns(outputs))

    def inside(self, inputs):
        return self.index.inside(self.part(inputs), self.columns(0))

    def contained(self, inputs, outputs):
        return self.index.contained(self.part(inputs), self.columns(outputs))

    def almost_contained(self, inputs, outputs):
        return self.index.almost_contained(self.part(inputs), self.columns(outputs))

    def nearest(self, inputs, outputs, within, size_t most):
        return self.index.nearest(self.part(inputs), self.columns(outputs), self.part(within), most)

    def almost_inside(self, inputs, size_t lacking, size_t most):
        return self.index.almost_inside(self.part(inputs), lacking, most)

    def opponents(self, inputs, outputs):
        cdef Positions literals = self.part(inputs)
        cdef Positions counts = self.index.opponents(literals, self.columns(outputs))
        return {literals[k]: counts[k] for k in range(literals.size())}

    def driven(self, inputs):
        return from_positions(self.index.driven(self.part(inputs)))


@cython.final
@cython.no_gc
cdef class CoverSets(CubeIndex):
    cdef Space space
    cdef cpp.CoverSets* sets

    def __cinit__(self, size_t inputs, size_t outputs, Space space not None):
        if inputs > space.core.inputs:
            raise ValueError("the cubes have more inputs than the space")
        self.space = space
        self.sets = new cpp.CoverSets(dereference(space.core), dereference(self.index))

    def __dealloc__(self):
        del self.sets

    cdef vector[cpp.SetPointer] chosen(self, tuple on, const Positions& outputs) except *:
        cdef vector[cpp.SetPointer] found
        for k in range(outputs.size()):
            found.push_back(self.space.own(on[outputs[k]]))
        return found

    cpdef put(self, Py_ssize_t slot, inputs, outputs):
        if 0 <= slot < len(self.inputs):
            self.sets.touch(slot)
        CubeIndex.put(self, slot, inputs, outputs)
        self.sets.touch(slot)

    def uncovered(self, part, size_t output):
        if output >= self.output_count:
            raise IndexError("no such output")
        return self.space.wrap(self.sets.uncovered(self.part(part), output))

    def unique(self, size_t slot, outputs, tuple on not None):
        cdef Positions columns = self.columns(outputs)
        return self.space.wrap(self.sets.unique(slot, columns, self.chosen(on, columns)))

    def needed(self, size_t slot, outputs, tuple on not None, strict):
        cdef Positions columns = self.columns(outputs)
        return from_positions(
            self.sets.needed(slot, columns, self.chosen(on, columns), self.space.own(strict)[0])
        )

    def is_redundant(self, size_t slot, outputs, tuple on not None, strict):
        cdef Positions columns = self.columns(outputs)
        return self.sets.is_redundant(
            slot, columns, self.chosen(on, columns), self.space.own(strict)[0]
        )

    def core(self, size_t slot, tuple on not None, strict):
        cdef pair[Positions, Positions] found = self.sets.core(
            slot, self.chosen(on, self.columns(self.outputs[slot])), self.space.own(strict)[0]
        )
        return from_positions(found.first), from_positions(found.second)
