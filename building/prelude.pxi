# What every compiled kernel starts with: arrays as pointers with their shape, and Python's integer division.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport exp, log, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t

from fptsched.runtime.budget import Stopped

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
    #else
    #define VECTORISED
    #endif
    #if defined(__GNUC__)
    #define bit_count(x) __builtin_popcountll(x)
    static inline int bit_length(unsigned long long x) { return x ? 64 - __builtin_clzll(x) : 0; }
    #else
    static inline int bit_count(unsigned long long x) { int n = 0; for (; x; x &= x - 1) n++; return n; }
    static inline int bit_length(unsigned long long x) { int n = 0; for (; x; x >>= 1) n++; return n; }
    #endif
    #define read_flag(flag) (*(volatile long long *)(flag))
    static int strayed;
    """
    int bit_count(int64_t) nogil
    int bit_length(int64_t) nogil
    long long read_flag(long long *) nogil
    bint CHECK_BOUNDS
    bint strayed  # an index was out of range, or a divisor 0; the entry raises once it has the GIL again

ctypedef struct Ints:
    long long *data
    int64_t size, width

ctypedef struct Index:
    int32_t *data
    int64_t size, width

ctypedef struct Floats:
    double *data
    int64_t size, width

ctypedef struct Bytes:
    uint8_t *data
    int64_t size, width

ctypedef Ints Ints2
ctypedef Ints Flag
ctypedef Index Index2
ctypedef Floats Floats2
ctypedef Bytes Bytes2

cdef inline int64_t stray() noexcept nogil:
    global strayed
    strayed = True
    return 0

cdef inline int64_t inside(int64_t at, int64_t size) noexcept nogil:
    return stray() if CHECK_BOUNDS and not 0 <= at < size else at

cdef inline int64_t cell(int64_t row, int64_t rows, int64_t column, int64_t width) noexcept nogil:
    return inside(row, rows) * width + inside(column, width)

cdef inline Ints row_of(Ints table, int64_t row) noexcept nogil:
    table.data += inside(row, table.size) * table.width
    table.size = table.width
    return table

cdef inline Ints tail_of(Ints array, int64_t first) noexcept nogil:
    array.data += inside(first, array.size + 1)
    array.size -= first
    return array

cdef inline bint is_set(Flag flag) noexcept nogil:
    return read_flag(flag.data) != 0 or (CHECK_BOUNDS and strayed)

cdef inline bint truth(int64_t value) noexcept nogil:
    return value != 0

cdef inline int64_t floor_div(int64_t top, int64_t bottom) noexcept nogil:
    if bottom == 0:
        return stray()
    return top // bottom - (top % bottom != 0 and (top ^ bottom) < 0)

cdef inline int64_t floor_mod(int64_t top, int64_t bottom) noexcept nogil:
    return top - floor_div(top, bottom) * bottom

cdef int point_at(object array, bytes formats, int bytes_each, int dimensions, void **data, int64_t *size, int64_t *width) except -1:
    """The caller keeps the array alive for as long as it uses the pointer."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    fits = view.ndim == dimensions and view.itemsize == bytes_each and <bytes>view.format in formats
    if fits:
        data[0], size[0], width[0] = view.buf, view.shape[0], view.shape[dimensions - 1]
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError("a kernel was given an array of another type or shape than it declares")
    return 0

cdef size_t state_of(object kernel, str name) except 0:
    if kernel._c_name != name:
        raise TypeError(f"a kernel was given another part than the compiled {name}")
    return kernel._address()

cdef int leave(Flag stop) except -1:
    global strayed
    if strayed:
        strayed = False
        raise IndexError("a kernel used an index out of range, or divided by zero")
    if is_set(stop):
        raise Stopped
    return 0
