#include "cli/render_values.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool parse_size(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    int32_t size[2];
    if (!read_integers(text, "xX", 2, LIMN_MAX_IMAGE_SIZE, size) || size[0] == 0 || size[1] == 0) {
        return refuse(error, "expected WxH such as 1920x1080, each from 1 to %d", LIMN_MAX_IMAGE_SIZE);
    }
    limn_render_desc *frame = field;
    frame->width = size[0];
    frame->height = size[1];
    return true;
}

bool parse_amount(const option *self, const char *text, void *field, limn_error *error) {
    char *end = NULL;
    const float amount = strtof(text, &end);
    const float most = self->high != 0 ? (float)self->high : FLT_MAX;
    if (end == text || *end != '\0' || !(amount >= 0 && amount <= most)) {
        return self->high != 0 ? refuse(error, "expected a number from 0 to %d", self->high)
                               : refuse(error, "expected a number, 0 or more");
    }
    *(float *)field = amount > 0 ? amount : LIMN_NONE;
    return true;
}

bool parse_factor(const option *self, const char *text, void *field, limn_error *error) {
    return (parse_amount(self, text, field, error) && *(float *)field > 0) ||
           refuse(error, "expected a number, more than 0");
}

static float linear_from_byte(unsigned long encoded) {
    return (float)limn_srgb_to_linear((double)(encoded & 0xFF) / 255);
}

// The '#' may be left out, since to a shell it starts a comment.
bool parse_background(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    limn_background *background = field;
    if (strcmp(text, "transparent") == 0) {
        *background = (limn_background){.type = LIMN_BACKGROUND_TRANSPARENT};
        return true;
    }
    const char *digits = text + (text[0] == '#');
    if (strlen(digits) != 6 || strspn(digits, "0123456789abcdefABCDEF") != 6) {
        return refuse(error, "expected a colour such as '#ff8800', or transparent");
    }
    const unsigned long rgb = strtoul(digits, NULL, 16);
    *background =
        (limn_background){LIMN_BACKGROUND_COLOR,
                          {linear_from_byte(rgb >> 16), linear_from_byte(rgb >> 8), linear_from_byte(rgb)}};
    return true;
}

static bool read_numbers(const char *text, int32_t count, double *numbers) {
    for (int32_t i = 0; i < count; i++) {
        char *end = NULL;
        numbers[i] = strtod(text, &end);
        if (end == text || !isfinite(numbers[i]) || *end != (i + 1 < count ? ',' : '\0')) {
            return false;
        }
        text = end + 1;
    }
    return true;
}

bool parse_vector(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    double xyz[3];
    if (!read_numbers(text, 3, xyz)) {
        return refuse(error, "expected X,Y,Z such as 0,1.5,-2");
    }
    const bool is_origin = xyz[0] == 0 && xyz[1] == 0 && xyz[2] == 0;
    *(limn_vec3 *)field = (limn_vec3){is_origin ? -0.0 : xyz[0], xyz[1], xyz[2]};
    return true;
}

bool vector_was_given(limn_vec3 vector) {
    return limn_vec3_length(vector) != 0 || signbit(vector.x);
}

double radians_from_degrees(double degrees) {
    return degrees * (LIMN_PI / 180);
}

bool parse_angle(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    double degrees = 0;
    if (!read_numbers(text, 1, &degrees) || degrees <= 0 || degrees >= 180) {
        return refuse(error, "expected degrees, more than 0 and less than 180");
    }
    *(double *)field = radians_from_degrees(degrees);
    return true;
}

bool parse_seconds(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    double seconds = 0;
    if (!read_numbers(text, 1, &seconds) || seconds < 0) {
        return refuse(error, "expected seconds, 0 or more");
    }
    *(double *)field = seconds > 0 ? seconds : LIMN_NONE;
    return true;
}

bool parse_distance(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    return (read_numbers(text, 1, field) && *(double *)field > 0) ||
           refuse(error, "expected a distance, more than 0");
}

bool parse_clip_plane(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    double n[6] = {0};
    const bool read = read_numbers(text, 6, n);
    const limn_clip_plane plane = {{n[0], n[1], n[2]}, {n[3], n[4], n[5]}};
    if (!read || limn_vec3_length(plane.normal) == 0) {
        return refuse(error, "expected a point and a normal that is not zero, such as 0,1.5,0,0,1,0");
    }
    limn_clip_plane *planes = field;
    for (int32_t i = 0; i < LIMN_MAX_CLIP_PLANES; i++) {
        if (limn_vec3_length(planes[i].normal) == 0) {
            planes[i] = plane;
            return true;
        }
    }
    return refuse(error, "there can be at most %d clip planes", LIMN_MAX_CLIP_PLANES);
}

bool parse_light_move(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    double numbers[4];
    if (!read_numbers(text, 4, numbers) || numbers[0] < 1 || numbers[0] > INT32_MAX ||
        numbers[0] != floor(numbers[0])) {
        return refuse(error, "expected N,X,Y,Z, where N counts the lights from 1");
    }
    for (limn_light_move *move = field; move < (limn_light_move *)field + LIMN_MAX_MOVED_LIGHTS; move++) {
        if (move->light == 0 || move->light == numbers[0]) {
            *move = (limn_light_move){(uint32_t)numbers[0], {numbers[1], numbers[2], numbers[3]}};
            return true;
        }
    }
    return refuse(error, "at most %d lights can be moved", LIMN_MAX_MOVED_LIGHTS);
}
