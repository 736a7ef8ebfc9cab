// What a long walk does now and then, so that signals, threads and time limits get their turn.
#pragma once

#include "integers.hpp"
#include "sets/space.hpp"

namespace symals {

// `owner.interrupt()` may raise. The owner holds the space, so this takes no reference to it.
inline void interrupt_through(Space& space, PyObject* owner) {
    space.check = [owner] {
        if (PyErr_CheckSignals() < 0) throw PythonError{};
        // Python code also lets the interpreter switch threads.
        PyObject* answer = PyObject_CallMethod(owner, "interrupt", nullptr);
        if (answer == nullptr) throw PythonError{};
        Py_DECREF(answer);
    };
}

}  // namespace symals
