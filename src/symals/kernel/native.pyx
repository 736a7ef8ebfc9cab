# cython: language_level=3, binding=False, auto_pickle=False, always_allow_keywords=False
"""Checks arguments and converts them. The work is in the headers beside this file."""

cimport cython
from cpython.ref cimport PyObject
from cython.operator cimport dereference
from libc.stdint cimport uint64_t, uintptr_t
from libcpp.utility cimport move, pair
from libcpp.vector cimport vector

from symals.kernel cimport cpp
from symals.kernel.cpp cimport Number, Positions, from_number, from_positions

include "sets/sets.pxi"
include "sets/index.pxi"
include "covers/walk.pxi"
include "netlists/editors.pxi"
