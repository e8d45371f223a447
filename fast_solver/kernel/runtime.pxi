# What every part of the kernel shares: its types, growable memory and Ctrl-C.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, INT64_MAX, UINT64_MAX
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

cdef extern from "portable.h" nogil:
    void prefetch(const void *address)
    unsigned trailing_zeros(uint64_t word)  # word != 0
    int bit_length(uint64_t word)  # word != 0
    uint64_t non_digits(const uint8_t *p)
    uint64_t number_before(const uint8_t *end, size_t digits)
    uint64_t three_numbers(
        const uint8_t *, size_t, const uint8_t *, size_t, const uint8_t *, size_t, uint64_t *both
    )
    void advise_huge_pages(void *start, size_t size)

cdef extern from * nogil:
    bint likely(bint condition)  # Cython defines it

cdef struct Ends:
    int32_t a
    int32_t b

# Items are 0..n-1. A value is an int64, or the bits of a finite double other than -0.0.
cdef struct Case:
    Py_ssize_t n
    Py_ssize_t m
    const Ends *ends
    const int64_t *values

cdef struct Buffer:
    void *data
    size_t size

cdef enum:
    FITS_THE_CACHE = 1 << 16  # items or pairs; beyond it, loops fetch ahead
    HUGE_BUFFER = 1 << 27
    POLL_MASK = (1 << 18) - 1


cdef int out_of_memory() except -1 with gil:
    raise MemoryError


cdef inline int reserve(Buffer *buffer, size_t count, size_t width) except -1 nogil:
    """Make room for count elements, keeping the contents. The data is never NULL afterwards."""
    cdef void *grown
    if count >= <size_t>-1 // width:
        return out_of_memory()
    cdef size_t size = count * width + 1
    if size > buffer.size:
        grown = realloc(buffer.data, size)
        if grown == NULL:
            return out_of_memory()
        if size >= HUGE_BUFFER:
            advise_huge_pages(grown, size)
        buffer.data = grown
        buffer.size = size
    return 0


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()


cdef inline int poll(Py_ssize_t step) except -1 nogil:
    """Call this with the counter of every long loop, so that Ctrl-C gets through."""
    if step & POLL_MASK == POLL_MASK:
        return check_signals()
    return 0


cdef int fill(void *start, int byte, size_t size) except -1 nogil:
    """memset, in steps between which Ctrl-C gets through."""
    cdef size_t done = 0, step = 1 << 26
    while size - done > step:
        memset(<char *>start + done, byte, step)
        done += step
        check_signals()
    memset(<char *>start + done, byte, size - done)
    return 0
