// Changes to JSON that leave it JSON. Changes to bytes alone would hardly ever get past the syntax.
#include "formats/json.h"
#include "fuzz/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_PLACES = 4096,
    MAX_WORDS = 2048,
    MAX_WORD_SIZE = 64,
};

typedef struct place {
    json_t *value, *parent;
    const char *key;   // NULL in an array
    size_t index;      // in an array
    const char *label; // its key, else the nearest above it: what kind of thing it is
} place;

typedef struct document {
    place places[MAX_PLACES]; // the root comes first
    size_t count;
    bytes rest; // a second file, from the scissors on
} document;

static const double EXTREMES[] = {
    0,  -1,  0.5, 1e-7, 1e-20, 1e-38, 1e-45, 1e-300,     1e7,        1e19, 3e38,   -3e38,     1e308,
    90, 180, 360, 255,  4096,  65535, 65536, 2147483647, 4294967295, 9e15, 0.9999, 4294967296};

static size_t pick(unsigned *seed, size_t count) {
    return (size_t)rand_r(seed) % count;
}

// From the dictionary that run.sh makes of the readers' string literals.
static const char *pick_word(unsigned *seed) {
    static char words[MAX_WORDS][MAX_WORD_SIZE];
    static size_t count;
    if (count == 0) {
        FILE *file = fopen("words.dict", "re");
        while (file != NULL && count < MAX_WORDS && fscanf(file, " \"%63[^\"]\"", words[count]) == 1) {
            count++;
        }
        fuzz_require(count > 0 && fclose(file) == 0, "there must be a dictionary", "words.dict");
    }
    return words[count > 0 ? pick(seed, count) : 0];
}

static void add_place(document *doc, place added) {
    if (doc->count < MAX_PLACES) {
        doc->places[doc->count++] = added;
    }
}

static bool document_open(document *doc, const uint8_t *data, size_t size) {
    static limn_context *context;
    context = context != NULL ? context : limn_context_create(&(limn_context_desc){.threads = 1}, NULL);
    const size_t first = fuzz_first_size(data, size);
    bytes text = {memory_zeroed(context, first + 1, 1, NULL), first};
    memcpy(text.data, data, first);
    json_reader reader;
    const bool ok = json_open(context, &text, &reader, &(limn_error){0});
    memory_free(context, text.data);
    doc->count = 0;
    doc->rest = (bytes){(uint8_t *)data + first, size - first};
    add_place(doc, (place){.value = reader.root, .label = ""});
    for (size_t i = 0; i < doc->count; i++) {
        const place at = doc->places[i];
        for (size_t k = 0; k < json_array_size(at.value); k++) {
            add_place(doc, (place){json_array_get(at.value, k), at.value, NULL, k, at.label});
        }
        for (void *it = json_object_iter(at.value); it != NULL; it = json_object_iter_next(at.value, it)) {
            const char *key = json_object_iter_key(it);
            add_place(doc, (place){json_object_iter_value(it), at.value, key, 0, key});
        }
    }
    return ok && doc->count > 1;
}

// Gives the size written, or 0 if it does not fit.
static size_t document_write(const document *doc, uint8_t *out, size_t capacity) {
    char *text = json_dumps(doc->places[0].value, JSON_COMPACT | JSON_REAL_PRECISION(12));
    const size_t length = text != NULL ? strlen(text) : 0;
    const bool fits = text != NULL && length + doc->rest.size <= capacity;
    if (fits) {
        memmove(out + length, doc->rest.data, doc->rest.size);
        memcpy(out, text, length); // NOLINT(bugprone-not-null-terminated-result): a file has no NUL
    }
    free(text);
    return fits ? length + doc->rest.size : 0;
}

static const place *pick_member(const document *doc, unsigned *seed) {
    return &doc->places[1 + pick(seed, doc->count - 1)];
}

// A place of this kind and type, or else any.
static const place *pick_like(const document *doc, const char *label, json_type type, unsigned *seed) {
    const size_t start = pick(seed, doc->count);
    for (size_t i = 0; i < doc->count; i++) {
        const place *at = &doc->places[(start + i) % doc->count];
        if (json_typeof(at->value) == type && (label == NULL || strcmp(at->label, label) == 0)) {
            return at;
        }
    }
    return &doc->places[start];
}

static json_t *new_number(double old, unsigned *seed) {
    const double choices[] = {EXTREMES[pick(seed, COUNT_OF(EXTREMES))],
                              EXTREMES[pick(seed, COUNT_OF(EXTREMES))],
                              (double)pick(seed, 9),
                              old + 1,
                              old - 1,
                              -old,
                              old * 2};
    return json_real(choices[pick(seed, COUNT_OF(choices))]);
}

static json_t *new_string(const document *doc, const char *old, unsigned *seed) {
    char text[2048];
    switch (pick(seed, 3)) {
    case 0:
        return json_string(pick_word(seed));
    case 1:
        return json_deep_copy(pick_like(doc, NULL, JSON_STRING, seed)->value);
    default:
        (void)snprintf(text, sizeof text, "%s", old);
        return json_stringn(text, LLVMFuzzerMutate((uint8_t *)text, strlen(text), sizeof text));
    }
}

// Mostly of the old value's type. NULL leaves things as they are.
static json_t *new_value(const document *doc, const json_t *old, unsigned *seed) {
    old = pick(seed, 8) == 0 ? pick_member(doc, seed)->value : old;
    if (json_is_number(old)) {
        return new_number(json_number_value(old), seed);
    }
    if (json_is_string(old)) {
        return new_string(doc, json_string_value(old), seed);
    }
    return json_is_boolean(old) ? json_boolean(json_is_false(old)) : json_deep_copy(old);
}

static void change(const document *doc, unsigned *seed) {
    const place *at = pick_member(doc, seed);
    const size_t kind = pick(seed, 8);
    if (kind == 0) {
        (void)(at->key != NULL ? json_object_del(at->parent, at->key)
                               : json_array_remove(at->parent, at->index));
    } else if (kind == 1) {
        json_t *added = new_value(doc, at->value, seed);
        (void)(at->key != NULL ? json_object_set_new(at->parent, pick_word(seed), added)
                               : json_array_insert_new(at->parent, at->index, added));
    } else {
        json_t *value = new_value(doc, at->value, seed);
        (void)(at->key != NULL ? json_object_set_new(at->parent, at->key, value)
                               : json_array_set_new(at->parent, at->index, value));
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    static document doc;
    size_t written = 0;
    if (pick(&seed, 8) != 0) {
        if (document_open(&doc, data, size)) {
            change(&doc, &seed);
            written = document_write(&doc, data, capacity);
        }
        json_decref(doc.places[0].value);
    }
    return written != 0 ? written : LLVMFuzzerMutate(data, size, capacity);
}

// Copies a member of one document to where the other has things of the same kind.
static void graft(const document *from, const document *to, unsigned *seed) {
    const place *member = pick_member(from, seed);
    const place *holder = from->places;
    while (holder->value != member->parent) {
        holder++;
    }
    json_t *target = pick_like(to, holder->label, json_typeof(holder->value), seed)->value;
    json_t *copy = json_deep_copy(member->value);
    (void)(member->key != NULL ? json_object_set_new(target, member->key, copy)
                               : json_array_append_new(target, copy));
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t capacity, unsigned seed) {
    static document to;
    static document from;
    const bool to_is_open = document_open(&to, first, first_size);
    size_t written = 0;
    if (document_open(&from, second, second_size) && to_is_open) {
        graft(&from, &to, &seed);
        written = document_write(&to, out, capacity);
    }
    json_decref(to.places[0].value);
    json_decref(from.places[0].value);
    return written;
}
