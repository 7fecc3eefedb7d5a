// Errors, and the context that every object is made from.
//
// Conventions of the whole API:
// - In a struct named *_desc, zero means the default; so does a NULL desc where no field is required.
// - A colour of zero is black, or clear if it has alpha, unless its field names a default.
// - A context, an object to work on and a place for a result must not be NULL.
// - A function that can fail takes a limn_error last (NULL is allowed) and returns false, NULL or 0.
// - Later versions add fields, so name those that you set, and leave the rest zero.
// - Lengths are in the scene's own units, angles in radians, and colours in linear light.
// - Destroying NULL does nothing. Destroy objects before their context.
// - A context and its objects serve one thread at a time. Separate contexts share nothing.
#ifndef LIMN_BASE_H
#define LIMN_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LIMN_VERSION "1.0.0"
#define LIMN_VERSION_NUMBER 10000 // major * 10000 + minor * 100 + patch

#ifdef __cplusplus
#define LIMN_API extern "C" __attribute__((visibility("default")))
#else
#define LIMN_API __attribute__((visibility("default")))
#endif

// Shaders and samplers work on batches of up to LIMN_BATCH items, one array for each component.
// These types are aligned to 64 bytes. malloc is not enough for them: use aligned_alloc, or new in C++17.
enum {
    LIMN_BATCH = 64
};
typedef float limn_floats[LIMN_BATCH] __attribute__((aligned(64)));
typedef int32_t limn_ints[LIMN_BATCH] __attribute__((aligned(64)));

enum {
    LIMN_NONE = -1 // for a number whose zero means the default: a real zero
};

// Names something in a scene. Each kind counts from 1 in the order of adding; 0 is none.
typedef uint32_t limn_id;

// How a new value must stand to a stored one, in a depth, stencil or shadow test.
typedef enum limn_compare_op {
    LIMN_COMPARE_GREATER,
    LIMN_COMPARE_GREATER_EQUAL,
    LIMN_COMPARE_LESS,
    LIMN_COMPARE_LESS_EQUAL,
    LIMN_COMPARE_EQUAL,
    LIMN_COMPARE_NOT_EQUAL,
    LIMN_COMPARE_ALWAYS,
    LIMN_COMPARE_NEVER,
} limn_compare_op;

typedef enum limn_status {
    LIMN_OK,
    LIMN_ERROR_ARGUMENT,    // the caller passed a wrong value; the message names the field
    LIMN_ERROR_MEMORY,      // the allocator refused
    LIMN_ERROR_IO,          // a file could not be read or written
    LIMN_ERROR_FORMAT,      // a file is damaged or inconsistent
    LIMN_ERROR_UNSUPPORTED, // valid input that needs something limn lacks
    LIMN_ERROR_LIMIT,       // input past one of the documented limits
    LIMN_ERROR_CANCELLED,   // the caller's progress hook said to stop
} limn_status;

typedef struct limn_error {
    limn_status status;
    char message[1020]; // one line without control characters: "file: place: cause"
} limn_error;

// Every instruction set gives the same pixels.
typedef enum limn_isa {
    LIMN_ISA_AUTO, // the environment variable LIMN_ISA (base, avx2, avx512), else the widest there is
    LIMN_ISA_BASE, // SSE2 or NEON
    LIMN_ISA_AVX2,
    LIMN_ISA_AVX512,
} limn_isa;

// Both functions may be called from any of the context's threads, also at once.
typedef struct limn_allocator {
    void *(*allocate)(void *user, size_t size); // like malloc
    void (*release)(void *user, void *memory);  // like free; never given NULL
    void *user;
} limn_allocator;

enum {
    LIMN_MAX_THREADS = 1024
};

typedef struct limn_context_desc {
    int32_t threads;          // default: the cores that CPU affinity and the container's quota allow
    limn_isa isa;             // one that the CPU lacks is an error
    limn_allocator allocator; // default: malloc and free
    void (*warn)(void *user, const char *message); // called on the caller's thread; default: silence
    void *warn_user;
} limn_context_desc;

// Owns the worker threads, and the memory that frames reuse.
typedef struct limn_context limn_context;

LIMN_API limn_context *limn_context_create(const limn_context_desc *desc, limn_error *error);
LIMN_API void limn_context_destroy(limn_context *context);
LIMN_API int32_t limn_context_threads(const limn_context *context);
LIMN_API limn_isa limn_context_isa(const limn_context *context);

// "auto", "base", "avx2" or "avx512".
LIMN_API const char *limn_isa_name(limn_isa isa);

// LIMN_VERSION of the library that is running.
LIMN_API const char *limn_version(void);

// Writes a temporary file and renames it, so that a failure leaves the old file untouched.
// Devices and pipes are written directly; "-" is standard output.
LIMN_API bool limn_write_file(const char *path, const void *data, size_t size, limn_error *error);

// "Did you mean", as limn's own messages ask it. Start with only `word` set, and offer each known name.
typedef struct limn_suggestion {
    const char *word;
    char name[64];   // the nearest so far; empty while none is near
    size_t distance; // in slips of typing
} limn_suggestion;

LIMN_API void limn_suggest(limn_suggestion *best, const char *name, size_t length);

#endif
