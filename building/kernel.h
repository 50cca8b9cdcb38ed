/* Python's operations, for translated kernels.
 *
 * With CHECKED, each traps wherever C would differ from Python: on overflow, and on an index out of range.
 * A divisor of 0 always traps.
 */

#include <math.h>

#include "tables.h"

#define HERE __FILE__, __LINE__
#define WHERE const char *file, int line
#define REQUIRE(holds, fault) do { if (!(holds)) kernel_trap(fault, file, line); } while (0)
#define NO_RESULT() kernel_trap(MISSING_RETURN, HERE)
#define STOPPED(kernel) ((int64_t)(*(volatile Ints_item *)(kernel)->stop_.data != 0))

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && !CHECKED
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#define INDEPENDENT _Pragma("GCC ivdep")
#else
#define VECTORISED
#define INDEPENDENT
#endif

static inline int64_t min_int(int64_t a, int64_t b) { return b < a ? b : a; }
static inline int64_t max_int(int64_t a, int64_t b) { return b > a ? b : a; }
static inline double min_float(double a, double b) { return b < a ? b : a; }
static inline double max_float(double a, double b) { return b > a ? b : a; }

/* In a function that is marked `wrapping`, an integer is its lowest 64 bits. */
#define WRAPPING_ADD(a, b) ((int64_t)((uint64_t)(a) + (uint64_t)(b)))
#define WRAPPING_SUBTRACT(a, b) ((int64_t)((uint64_t)(a) - (uint64_t)(b)))
#define WRAPPING_MULTIPLY(a, b) ((int64_t)((uint64_t)(a) * (uint64_t)(b)))
#define WRAPPING_SHIFT_LEFT(a, places) ((int64_t)((uint64_t)(a) << PLACES(places)))
#define WRAPPING_BIT_COUNT(a) bit_count((uint64_t)(a))
#define WRAPPING_BIT_LENGTH(a) bit_length((uint64_t)(a))

#if defined(__GNUC__)
static inline int64_t bit_count(uint64_t bits) { return __builtin_popcountll(bits); }
static inline int64_t bit_length(uint64_t bits) { return bits ? 64 - __builtin_clzll(bits) : 0; }
#else
static inline int64_t bit_count(uint64_t bits) { int n = 0; for (; bits; bits &= bits - 1) n++; return n; }
static inline int64_t bit_length(uint64_t bits) { int n = 0; for (; bits; bits >>= 1) n++; return n; }
#endif

/* C rounds a quotient towards zero, and Python down. */
static inline int64_t divide(int64_t top, int64_t bottom, WHERE) {
    REQUIRE(bottom != 0, ZERO_DIVISOR);
    REQUIRE(!CHECKED || bottom != -1 || top != INT64_MIN, OVERFLOWED);
    return top / bottom - (top % bottom != 0 && (top ^ bottom) < 0);
}

static inline int64_t remainder_of(int64_t top, int64_t bottom, WHERE) {
    REQUIRE(bottom != 0, ZERO_DIVISOR);
    REQUIRE(!CHECKED || bottom != -1 || top != INT64_MIN, OVERFLOWED);
    int64_t rest = top % bottom;
    return rest != 0 && (rest ^ bottom) < 0 ? rest + bottom : rest;
}

#define DIVIDE(top, bottom) divide(top, bottom, HERE)
#define REMAINDER(top, bottom) remainder_of(top, bottom, HERE)

#if CHECKED /* which needs gcc or clang */

static inline int64_t within(int64_t value, int64_t least, int64_t most, Fault fault, WHERE) {
    REQUIRE(least <= value && value <= most, fault);
    return value;
}

#define CHECKING(name) \
    static inline int64_t checked_##name(int64_t a, int64_t b, WHERE) { \
        REQUIRE(!__builtin_##name##_overflow(a, b, &a), OVERFLOWED); \
        return a; \
    }
CHECKING(add)
CHECKING(sub)
CHECKING(mul)

static inline int64_t checked_shift(int64_t value, int64_t places, WHERE) {
    int64_t shifted = (int64_t)((uint64_t)value << places);
    REQUIRE(shifted >> places == value, OVERFLOWED);
    return shifted;
}

static inline int64_t checked_truncate(double value, WHERE) {
    REQUIRE(-0x1p63 <= value && value < 0x1p63, OVERFLOWED);
    return (int64_t)value;
}

#define WITHIN(value, least, most, fault) within(value, least, most, fault, HERE)
#define ADD(a, b) checked_add(a, b, HERE)
#define SUBTRACT(a, b) checked_sub(a, b, HERE)
#define MULTIPLY(a, b) checked_mul(a, b, HERE)
#define SHIFT_LEFT(a, places) checked_shift(a, PLACES(places), HERE)
#define TRUNCATE(a) checked_truncate(a, HERE)
#define PART(kernel) (__extension__({ __auto_type found = (kernel); if (!found) kernel_trap(UNSET_PART, HERE); found; }))

#else

#define WITHIN(value, least, most, fault) (value)
#define ADD(a, b) ((a) + (b))
#define SUBTRACT(a, b) ((a) - (b))
#define MULTIPLY(a, b) ((a) * (b))
#define SHIFT_LEFT(a, places) WRAPPING_SHIFT_LEFT(a, places)
#define TRUNCATE(a) ((int64_t)(a))
#define PART(kernel) (kernel)

#endif

static inline int64_t absolute(int64_t value) { return value < 0 ? -value : value; }

#define PLACES(places) WITHIN(places, 0, 63, OVERFLOWED)
#define SHIFT_RIGHT(a, places) ((int64_t)(a) >> PLACES(places))
#define ABSOLUTE(a) absolute(WITHIN(a, -INT64_MAX, INT64_MAX, OVERFLOWED))
#define BIT_COUNT(a) bit_count(WITHIN(a, 0, INT64_MAX, OVERFLOWED))
#define BIT_LENGTH(a) bit_length(WITHIN(a, 0, INT64_MAX, OVERFLOWED))
#define TO_INDEX(a) ((Index_item)WITHIN(a, INT32_MIN, INT32_MAX, OVERFLOWED))
#define TO_BYTE(a) ((Bytes_item)WITHIN(a, 0, UINT8_MAX, OVERFLOWED))

/* AT and CELL name their array twice, so the translator gives them one that calls nothing. */
#define INSIDE(at, size) WITHIN(at, 0, (size) - 1, STRAY_INDEX)
#define AT(array, at) (array).data[INSIDE(at, (array).size)]
#define CELL(array, row, at) (array).data[INSIDE(row, (array).size) * (array).width + INSIDE(at, (array).width)]
#define ROW(type, table, row) row_of_##type(table, row, HERE)
#define TAIL(type, array, first) tail_of_##type(array, first, HERE)

#define PARTS_OF(type) \
    static inline type row_of_##type(type table, int64_t row, WHERE) { \
        REQUIRE(!CHECKED || (0 <= row && row < table.size), STRAY_INDEX); \
        return (type){table.data + row * table.width, table.width, table.width}; \
    } \
    static inline type tail_of_##type(type array, int64_t first, WHERE) { \
        REQUIRE(!CHECKED || (0 <= first && first <= array.size), STRAY_INDEX); \
        return (type){array.data + first, array.size - first, array.width}; \
    }
PARTS_OF(Ints)
PARTS_OF(Index)
PARTS_OF(Bytes)
PARTS_OF(Floats)
