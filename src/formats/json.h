// Typed access to a JSON document, with errors that name the place: "meshes[2].primitives[0].indices: ...".
//
// A getter takes an object and a key. For a member that is absent or null, also of a NULL object, it gives
// the fallback. For one of the wrong kind it does the same and marks the reader as failed. Only the first
// fault is kept, so a caller reads a whole object and then checks `failed` once.
#ifndef FORMATS_JSON_H
#define FORMATS_JSON_H

#include "base/file.h"

#include <jansson.h>

typedef struct json_reader {
    json_t *root;
    limn_error *error;
    bool failed;
} json_reader;

// Decodes the text with text_decode and parses it as an object. Allows comments, trailing commas, and the
// numbers .5, 5. and +1. Close the reader also when this fails.
bool json_open(limn_context *context, bytes *text, json_reader *reader, limn_error *error);
// The same, but two members with one name are an error.
bool json_open_unique(limn_context *context, bytes *text, json_reader *reader, limn_error *error);
void json_close(json_reader *reader);

// For decoded text that has not been parsed: whether it starts an object, and whether that has some member.
bool json_text_is_object(const char *text);
bool json_text_has(const char *text, const char *key);

typedef struct json_place {
    char text[200];
} json_place;

// The path to a value in the document, or with a key to its member. It searches, so keep it for messages.
json_place json_place_of(const json_reader *reader, const json_t *value, const char *key);

// Marks the reader as failed at that place, and returns false. json_blame does so for an error already set.
#define json_fail(reader, value, key, ...) (json_set_error(reader, value, key, __VA_ARGS__), failed())
#define json_blame(reader, value, key) (json_prefix_error(reader, value, key), failed())
void json_set_error(json_reader *reader, const json_t *value, const char *key, const char *format, ...)
    PRINTF_LIKE(4);
void json_prefix_error(json_reader *reader, const json_t *value, const char *key);

typedef struct json_hint {
    char text[100];
} json_hint;

// The end of a message: "; did you mean ...?", or nothing.
json_hint json_hint_of(const limn_suggestion *nearest);

bool json_has(const json_t *object, const char *key);
// Fails if the member is absent.
bool json_require(json_reader *reader, const json_t *object, const char *key);

const json_t *json_get_object(json_reader *reader, const json_t *object, const char *key);
// An array whose items all have one type; every number is a JSON_REAL.
const json_t *json_get_array(json_reader *reader, const json_t *object, const char *key, json_type items);
const char *json_get_string(json_reader *reader, const json_t *object, const char *key, const char *fallback);
bool json_get_bool(json_reader *reader, const json_t *object, const char *key, bool fallback);
// Within the range of a float.
double json_get_number(json_reader *reader, const json_t *object, const char *key, double fallback);
// An array of exactly `count` such numbers. The fallback is what `values` holds.
void json_get_numbers(json_reader *reader, const json_t *object, const char *key, double *values,
                      size_t count);
// A whole number from 0 to 2^53.
uint64_t json_get_size(json_reader *reader, const json_t *object, const char *key, uint64_t fallback);
// The position of a string in a list that ends with NULL. The fallback is 0.
int32_t json_get_choice(json_reader *reader, const json_t *object, const char *key,
                        const char *const *choices);

// An index into the array `list`, which messages call `list_name`. The fallback is -1.
int64_t json_get_index(json_reader *reader, const json_t *object, const char *key, const json_t *list,
                       const char *list_name);
// The same for a number in hand, such as an array's item.
int64_t json_to_index(json_reader *reader, const json_t *number, const json_t *list, const char *list_name);

#endif
