from netbrace.kernels._types cimport uint64_t

cdef inline uint64_t bit(int place) noexcept nogil:
    return (<uint64_t> 1) << (place & 63)

cdef inline int count_bits(uint64_t word) noexcept nogil:
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return <int> ((((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56)

cdef inline int lowest_bit(uint64_t word) noexcept nogil:
    return count_bits(~word & (word - 1))

cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    """SplitMix64: consecutive inputs give independent-looking outputs."""
    word = (word + 1) * 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)

cdef inline int random_below(uint64_t counter, int limit) noexcept nogil:
    return <int> (((scramble(counter) >> 32) * <uint64_t> limit) >> 32)

cdef inline double random_fraction(uint64_t counter) noexcept nogil:
    """In (0, 1]."""
    return ((scramble(counter) >> 11) + 1) / 9007199254740992.0
