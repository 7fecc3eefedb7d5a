// The kinds of value that keys of any section take.
#include "formats/scene/keys.h"

#include <limn/settings.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

void value_text(const member *from, void *field) {
    *(const char **)field = json_get_string(from->json, from->object, from->key->name, "");
}

void value_bool(const member *from, void *field) {
    *(bool *)field = json_get_bool(from->json, from->object, from->key->name, false);
}

void value_negated(const member *from, void *field) {
    *(bool *)field = !json_get_bool(from->json, from->object, from->key->name, false);
}

void value_switch(const member *from, void *field) {
    const bool on = json_get_bool(from->json, from->object, from->key->name, false);
    *(limn_switch *)field = on ? LIMN_SWITCH_ON : LIMN_SWITCH_OFF;
}

void value_choice(const member *from, void *field) {
    const scene_key *key = from->key;
    const int32_t value =
        (int32_t)key->low + json_get_choice(from->json, from->object, key->name, key->choices);
    memcpy(field, &value, sizeof value);
}

// A number out of the key's range is a fault, and gives the range's low end.
static double within_range(const member *from, double number) {
    const scene_key *key = from->key;
    if (number >= key->low && number <= key->high) {
        return number;
    }
    if (fabs(number) > FLT_MAX) {
        member_fail(from, "%g is too large", number);
    } else if (key->low == FLT_MIN && number < key->low) {
        member_fail(from, "is %g, but must be more than 0", number);
    } else if (number < key->low) {
        member_fail(from, "is %g, but must be at least %g", number, key->low);
    } else {
        member_fail(from, "is %g, but must be at most %g", number, key->high);
    }
    return key->low;
}

static double member_number(const member *from) {
    return within_range(from, json_get_number(from->json, from->object, from->key->name, from->key->low));
}

void value_double(const member *from, void *field) {
    *(double *)field = member_number(from);
}

void value_float(const member *from, void *field) {
    *(float *)field = (float)member_number(from);
}

void value_degrees(const member *from, void *field) {
    *(double *)field = member_number(from) / 180 * LIMN_PI;
}

void value_integer(const member *from, void *field) {
    const double number = member_number(from);
    if (number != floor(number)) {
        member_fail(from, "is %g, but must be a whole number", number);
    }
    *(int32_t *)field = (int32_t)number;
}

void member_numbers(const member *from, const json_t *array, double *numbers, size_t count) {
    bool fits = json_array_size(array) == count;
    for (size_t i = 0; i < count; i++) {
        fits &= json_is_number(json_array_get(array, i));
    }
    if (!fits && array != from->value && json_is_array(array)) {
        json_fail(from->json, array, NULL, "expected %zu numbers", count);
    } else if (!fits) {
        member_fail(from, "expected %s of %zu numbers", array == from->value ? "an array" : "arrays", count);
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = within_range(from, json_number_value(json_array_get(array, i)));
    }
}

// One number stands for all.
static void numbers_or_one(const member *from, const json_t *value, double *numbers, size_t count) {
    if (!json_is_number(value)) {
        member_numbers(from, value, numbers, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = within_range(from, json_number_value(value));
    }
}

void value_pair(const member *from, void *field) {
    numbers_or_one(from, from->value, field, 2);
}

void value_vector(const member *from, void *field) {
    double xyz[3];
    member_numbers(from, from->value, xyz, 3);
    *(limn_vec3 *)field = (limn_vec3){xyz[0], xyz[1], xyz[2]};
}

void value_direction(const member *from, void *field) {
    limn_vec3 *direction = field;
    value_vector(from, direction);
    *direction = limn_vec3_normalize(*direction);
    if (limn_vec3_length(*direction) == 0) {
        member_fail(from, "is zero, which is no direction");
    }
}

void value_triple(const member *from, void *field) {
    double xyz[3];
    numbers_or_one(from, from->value, xyz, 3);
    *(limn_vec3 *)field = (limn_vec3){xyz[0], xyz[1], xyz[2]};
}

void value_factors(const member *from, void *field) {
    limn_vec3 *factors = field;
    value_triple(from, factors);
    if (factors->x == 0 || factors->y == 0 || factors->z == 0) {
        member_fail(from, "must not be 0 on any axis");
    }
}

void value_matrix(const member *from, void *field) {
    limn_mat4 *matrix = field;
    if (json_array_size(from->value) != 4) {
        member_fail(from, "expected 4 rows of 4 numbers");
    }
    for (size_t row = 0; row < 4; row++) {
        member_numbers(from, json_array_get(from->value, row), matrix->m[row], 4);
    }
    const double *last = matrix->m[3];
    limn_mat4 inverse;
    if (last[0] != 0 || last[1] != 0 || last[2] != 0 || last[3] != 1) {
        member_fail(from, "the last row must be [0, 0, 0, 1]; the position is the last column");
    } else if (!limn_mat4_invert(*matrix, &inverse)) {
        member_fail(from, "has no inverse, so it would flatten the object");
    }
}

static float hex_channel(unsigned long bits) {
    return (float)limn_srgb_to_linear((double)(bits & 0xFF) / 255);
}

limn_rgb member_color(const member *from, const json_t *value) {
    if (json_is_number(value) || json_is_array(value)) {
        scene_key channel = *from->key;
        channel.high = FLT_MAX;
        member channels = *from;
        channels.key = &channel;
        double rgb[3];
        numbers_or_one(&channels, value, rgb, 3);
        return (limn_rgb){(float)rgb[0], (float)rgb[1], (float)rgb[2]};
    }
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    if (text[0] != '#' || strlen(text) != 7 || strspn(text + 1, "0123456789abcdefABCDEF") != 6) {
        member_fail(from, "expected a colour: \"#rrggbb\", [r, g, b] or one number");
        return (limn_rgb){0};
    }
    const unsigned long bits = strtoul(text + 1, NULL, 16);
    return (limn_rgb){hex_channel(bits >> 16), hex_channel(bits >> 8), hex_channel(bits)};
}

void value_color(const member *from, void *field) {
    *(limn_rgb *)field = member_color(from, from->value);
}

void value_object(const member *from, void *field) {
    *(const json_t **)field = json_get_object(from->json, from->object, from->key->name);
}

void value_list(const member *from, void *field) {
    *(const json_t **)field = json_get_array(from->json, from->object, from->key->name, JSON_OBJECT);
}

void value_dictionary(const member *from, void *field) {
    value_object(from, field);
    FOR_EACH_MEMBER (at, from->value) {
        const char *name = json_object_iter_key(at);
        if (!json_is_object(json_object_iter_value(at))) {
            json_fail(from->json, from->value, name, "expected an object");
        } else if (name[0] == '#') {
            json_fail(from->json, from->value, name, "a name must not start with #, as a colour does");
        }
    }
}
