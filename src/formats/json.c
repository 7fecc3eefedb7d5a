#include "formats/json.h"

#include "base/numbers.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

// Appends to a path of `length` characters, and returns the new length.
static size_t place_append(json_place *place, size_t length, const char *key, size_t index) {
    char *end = place->text + length;
    const size_t room = sizeof place->text - length;
    const int added = key != NULL ? snprintf(end, room, "%s%s", length > 0 ? "." : "", key)
                                  : snprintf(end, room, "[%zu]", index);
    return length + MIN((size_t)added, room - 1);
}

// Nothing tracks the path while all goes well; a message finds it again from the value's address.
// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
static bool place_find(const json_t *within, const json_t *wanted, json_place *place, size_t length) {
    if (within == wanted) {
        return true;
    }
    for (size_t i = 0; i < json_array_size(within); i++) {
        if (place_find(json_array_get(within, i), wanted, place, place_append(place, length, NULL, i))) {
            return true;
        }
    }
    json_t *object = (json_t *)within; // jansson's iterators take no const
    for (void *at = json_object_iter(object); at != NULL; at = json_object_iter_next(object, at)) {
        const size_t longer = place_append(place, length, json_object_iter_key(at), 0);
        if (place_find(json_object_iter_value(at), wanted, place, longer)) {
            return true;
        }
    }
    place->text[length] = '\0';
    return false;
}

json_place json_place_of(const json_reader *reader, const json_t *value, const char *key) {
    json_place place = {""};
    (void)place_find(reader->root, value, &place, 0);
    if (key != NULL) {
        (void)place_append(&place, strlen(place.text), key, 0);
    }
    return place;
}

void json_prefix_error(json_reader *reader, const json_t *value, const char *key) {
    if (!reader->failed) {
        const json_place place = json_place_of(reader, value, key);
        error_prefix(reader->error, "%s", place.text);
        reader->failed = true;
    }
}

void json_set_error(json_reader *reader, const json_t *value, const char *key, const char *format, ...) {
    if (!reader->failed) {
        va_list arguments;
        va_start(arguments, format);
        error_set_v(reader->error, LIMN_ERROR_FORMAT, format, arguments);
        va_end(arguments);
        json_prefix_error(reader, value, key);
    }
}

json_hint json_hint_of(const limn_suggestion *nearest) {
    json_hint hint = {""};
    if (nearest->name[0] != '\0') {
        (void)snprintf(hint.text, sizeof hint.text, "; did you mean \"%s\"?", nearest->name);
    }
    return hint;
}

bool json_has(const json_t *object, const char *key) {
    const json_t *member = json_object_get(object, key);
    return member != NULL && !json_is_null(member);
}

bool json_require(json_reader *reader, const json_t *object, const char *key) {
    return json_has(object, key) || json_fail(reader, object, key, "is missing");
}

static const char *type_name(json_type type) {
    static const char *const names[] = {
        [JSON_OBJECT] = "an object",    [JSON_ARRAY] = "an array", [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number",    [JSON_REAL] = "a number",  [JSON_TRUE] = "true or false",
        [JSON_FALSE] = "true or false", [JSON_NULL] = "null"};
    return names[type];
}

static const json_t *get_member(json_reader *reader, const json_t *object, const char *key, json_type type) {
    const json_t *member = json_object_get(object, key);
    if (member == NULL || json_is_null(member)) {
        return NULL;
    }
    if ((json_is_false(member) ? JSON_TRUE : json_typeof(member)) != type) {
        json_fail(reader, object, key, "expected %s, but found %s", type_name(type),
                  type_name(json_typeof(member)));
        return NULL;
    }
    return member;
}

const json_t *json_get_object(json_reader *reader, const json_t *object, const char *key) {
    return get_member(reader, object, key, JSON_OBJECT);
}

const json_t *json_get_array(json_reader *reader, const json_t *object, const char *key, json_type items) {
    const json_t *array = get_member(reader, object, key, JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_type found = json_typeof(json_array_get(array, i));
        if (found != items) {
            json_fail(reader, object, key, "item %zu should be %s, but is %s", i, type_name(items),
                      type_name(found));
            return NULL;
        }
    }
    return array;
}

const char *json_get_string(json_reader *reader, const json_t *object, const char *key,
                            const char *fallback) {
    const json_t *member = get_member(reader, object, key, JSON_STRING);
    return member != NULL ? json_string_value(member) : fallback;
}

bool json_get_bool(json_reader *reader, const json_t *object, const char *key, bool fallback) {
    const json_t *member = get_member(reader, object, key, JSON_TRUE);
    return member != NULL ? json_is_true(member) : fallback;
}

static double to_number(json_reader *reader, const json_t *number, double fallback) {
    const double value = json_number_value(number);
    if (fabs(value) > FLT_MAX) {
        json_fail(reader, number, NULL, "%g is too large", value);
        return fallback;
    }
    return value;
}

double json_get_number(json_reader *reader, const json_t *object, const char *key, double fallback) {
    const json_t *member = get_member(reader, object, key, JSON_REAL);
    return member != NULL ? to_number(reader, member, fallback) : fallback;
}

void json_get_numbers(json_reader *reader, const json_t *object, const char *key, double *values,
                      size_t count) {
    const json_t *array = json_get_array(reader, object, key, JSON_REAL);
    if (array != NULL && json_array_size(array) != count) {
        json_fail(reader, object, key, "expected %zu numbers, but found %zu", count, json_array_size(array));
        return;
    }
    for (size_t i = 0; array != NULL && i < count; i++) {
        values[i] = to_number(reader, json_array_get(array, i), values[i]);
    }
}

static uint64_t to_size(json_reader *reader, const json_t *number, uint64_t fallback) {
    const double value = json_number_value(number);
    if (value < 0 || value > 0x1p53 || value != floor(value)) {
        json_fail(reader, number, NULL, "expected a whole number from 0 to 2^53, but found %g", value);
        return fallback;
    }
    return (uint64_t)value;
}

uint64_t json_get_size(json_reader *reader, const json_t *object, const char *key, uint64_t fallback) {
    const json_t *member = get_member(reader, object, key, JSON_REAL);
    return member != NULL ? to_size(reader, member, fallback) : fallback;
}

int32_t json_get_choice(json_reader *reader, const json_t *object, const char *key,
                        const char *const *choices) {
    const char *given = json_get_string(reader, object, key, choices[0]);

    for (int32_t i = 0; choices[i] != NULL; i++) {
        if (strcmp(given, choices[i]) == 0) {
            return i;
        }
    }
    char listed[200] = "";
    limn_suggestion nearest = {.word = given};
    for (int32_t i = 0; choices[i] != NULL; i++) {
        const size_t used = strlen(listed);
        (void)snprintf(listed + used, sizeof listed - used, "%s%s", i > 0 ? ", " : "", choices[i]);
        limn_suggest(&nearest, choices[i], strlen(choices[i]));
    }
    json_fail(reader, object, key, "\"%.40s\" is not one of %s%s", given, listed,
              json_hint_of(&nearest).text);
    return 0;
}

int64_t json_to_index(json_reader *reader, const json_t *number, const json_t *list, const char *list_name) {
    const uint64_t index = to_size(reader, number, UINT64_MAX);
    if (index >= json_array_size(list)) {
        json_fail(reader, number, NULL, "index %.0f is out of range: the number of %s is %zu",
                  json_number_value(number), list_name, json_array_size(list));
        return -1;
    }
    return (int64_t)index;
}

int64_t json_get_index(json_reader *reader, const json_t *object, const char *key, const json_t *list,
                       const char *list_name) {
    const json_t *member = get_member(reader, object, key, JSON_REAL);
    return member != NULL ? json_to_index(reader, member, list, list_name) : -1;
}
