# What every part of the kernel shares: its types, growable memory and Ctrl-C.

import os

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, INT64_MAX, SIZE_MAX, UINT64_MAX
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

cdef extern from * nogil:
    """
    #if defined(__GNUC__)
    #define prefetch(address) __builtin_prefetch(address)
    #elif defined(_M_X64)
    #include <intrin.h>
    #define prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
    #else
    #define prefetch(address) ((void)0)
    #endif
    """
    void prefetch(const void *address)
    bint likely(bint condition)  # hints for the compiler, which Cython defines
    bint unlikely(bint condition)

cdef extern from "block.h" nogil:
    const char *VECTORS
    bint has_vectors()
    void prepare_blocks()
    size_t read_blocks(
        const uint8_t **at, const uint8_t *end, uint64_t n, size_t room, void *ends, int64_t *values
    )

cdef struct Ends:  # the two items of a pair
    int32_t a
    int32_t b

# Items are 0..n-1. A value is an int64, or the bits of a finite double other than -0.0.
cdef struct Case:
    Py_ssize_t n
    Py_ssize_t m
    const Ends *ends
    const int64_t *values

cdef struct Buffer:  # memory that only grows, so that many cases share one allocation
    void *data
    size_t size

cdef enum:
    FITS_THE_CACHE = 1 << 16  # elements; in longer arrays, loops ask for memory ahead of its use
    POLL_EVERY = 1 << 18  # steps of a loop: milliseconds, and long beside taking the GIL
    FILLED_AT_ONCE = 1 << 26  # bytes, likewise


cdef inline int bit_length(uint64_t word) noexcept nogil:
    cdef int count = 0
    while word:
        count, word = count + 1, word >> 1
    return count


cdef int out_of_memory() except -1 with gil:
    raise MemoryError


cdef inline int reserve(Buffer *buffer, size_t count, size_t width) except -1 nogil:
    """Make room for count elements, keeping the contents. The data is never NULL afterwards."""
    cdef void *grown
    if count >= SIZE_MAX // width:
        return out_of_memory()
    cdef size_t size = count * width + 1  # never 0, for which realloc may return NULL
    if size > buffer.size:
        grown = realloc(buffer.data, size)
        if grown == NULL:
            return out_of_memory()
        buffer.data = grown
        buffer.size = size
    return 0


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()


cdef inline int poll(Py_ssize_t step) except -1 nogil:
    """Call this with the counter of every long loop, so that Ctrl-C gets through."""
    if unlikely((step + 1) % POLL_EVERY == 0):
        return check_signals()
    return 0


cdef int fill(void *start, int byte, size_t size) except -1 nogil:
    """memset, in steps between which Ctrl-C gets through."""
    cdef size_t done = 0
    while size - done > FILLED_AT_ONCE:
        memset(<char *>start + done, byte, FILLED_AT_ONCE)
        done += FILLED_AT_ONCE
        check_signals()
    memset(<char *>start + done, byte, size - done)
    return 0
