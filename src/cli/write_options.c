// The reverse of parsing: from settings to the flags that give them.
#include "cli/render_values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void write_shell_word(const char *word, FILE *stream) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@";
    if (word[0] != '\0' && word[strspn(word, plain)] == '\0') {
        (void)fputs(word, stream);
        return;
    }
    (void)fputc('\'', stream);
    for (const char *next = word; *next != '\0';) {
        char utf8[5];
        take_character(&next, utf8);
        for (; word < next; word++) {
            if (is_control_character(utf8)) {
                (void)fprintf(stream, "'$'\\%03o''", (unsigned char)*word);
            } else if (*word == '\'') {
                (void)fputs("'\\''", stream);
            } else {
                (void)fputc(*word, stream);
            }
        }
    }
    (void)fputc('\'', stream);
}

// The fewest digits that, times `unit`, read back as exactly `value`.
static void write_number(double value, double unit, FILE *stream) {
    char text[40];
    for (int digits = 6; digits <= 17; digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, value / unit + 0.0); // never -0
        if (strtod(text, NULL) * unit == value) {
            break;
        }
    }
    (void)fputs(text, stream);
}

static void write_vector(limn_vec3 v, FILE *stream) {
    const double xyz[3] = {v.x, v.y, v.z};
    for (int32_t i = 0; i < 3; i++) {
        (void)fputs(i > 0 ? "," : "", stream);
        write_number(xyz[i], 1, stream);
    }
}

static void write_choice(const option *self, int32_t value, FILE *stream) {
    const char *name = self->value;
    for (int32_t skipped = self->low; skipped < value; skipped++) {
        name += strcspn(name, "|") + 1;
    }
    (void)fwrite(name, 1, strcspn(name, "|"), stream);
}

static void write_background(const limn_background *background, FILE *stream) {
    if (background->type == LIMN_BACKGROUND_TRANSPARENT) {
        (void)fputs("transparent", stream);
        return;
    }
    const float channels[3] = {background->color.r, background->color.g, background->color.b};
    for (int32_t c = 0; c < 3; c++) {
        (void)fprintf(stream, "%02x", (unsigned)lround(limn_linear_to_srgb(channels[c]) * 255));
    }
}

// For a flag that may be given several times. Its first name is written already.
static void write_name_again(const option *self, int32_t index, FILE *stream) {
    if (index > 0) {
        (void)fprintf(stream, " --%s ", self->name);
    }
}

static void write_light_moves(const option *self, const limn_light_move *moves, FILE *stream) {
    for (int32_t i = 0; i < LIMN_MAX_MOVED_LIGHTS && moves[i].light != 0; i++) {
        write_name_again(self, i, stream);
        (void)fprintf(stream, "%u,", moves[i].light);
        write_vector(moves[i].position, stream);
    }
}

static void write_clip_planes(const option *self, const limn_clip_plane *planes, FILE *stream) {
    for (int32_t i = 0; i < LIMN_MAX_CLIP_PLANES && limn_vec3_length(planes[i].normal) != 0; i++) {
        write_name_again(self, i, stream);
        write_vector(planes[i].position, stream);
        (void)fputc(',', stream);
        write_vector(planes[i].normal, stream);
    }
}

static bool is_set(const option *self, const void *field) {
    if (self->parse == parse_vector) {
        return limn_vec3_length(*(const limn_vec3 *)field) != 0;
    }
    if (self->parse == parse_clip_plane) {
        return limn_vec3_length(((const limn_clip_plane *)field)->normal) != 0;
    }
    if (self->parse == parse_angle || self->parse == parse_seconds || self->parse == parse_distance) {
        return *(const double *)field != 0;
    }
    if (self->parse == parse_text || self->parse == parse_folder) {
        return *(const char *const *)field != NULL;
    }
    int32_t first = 0; // every other kind starts with 32 bits that are zero unless it was given
    memcpy(&first, field, sizeof first);
    return first != 0;
}

static void write_value(const option *self, const void *field, FILE *stream) {
    const int32_t *integers = field;
    if (self->parse == parse_choice) {
        write_choice(self, integers[0], stream);
    } else if (self->parse == parse_integer) {
        (void)fprintf(stream, "%d", integers[0] != LIMN_NONE ? integers[0] : 0);
    } else if (self->parse == parse_size) {
        (void)fprintf(stream, "%dx%d", integers[0], integers[1]);
    } else if (self->parse == parse_amount || self->parse == parse_factor) {
        (void)fprintf(stream, "%.9g", fmaxf(*(const float *)field, 0));
    } else if (self->parse == parse_angle) {
        write_number(*(const double *)field, radians_from_degrees(1), stream);
    } else if (self->parse == parse_seconds || self->parse == parse_distance) {
        write_number(fmax(*(const double *)field, 0), 1, stream);
    } else if (self->parse == parse_vector) {
        write_vector(*(const limn_vec3 *)field, stream);
    } else if (self->parse == parse_background) {
        write_background(field, stream);
    } else if (self->parse == parse_light_move) {
        write_light_moves(self, field, stream);
    } else if (self->parse == parse_clip_plane) {
        write_clip_planes(self, field, stream);
    } else {
        write_shell_word(*(const char *const *)field, stream);
    }
}

void options_write(const option *table, const void *settings, FILE *stream) {
    for (const option *entry = table; entry->name != NULL; entry++) {
        const void *field = (const char *)settings + entry->offset;
        if (is_set(entry, field)) {
            (void)fprintf(stream, " --%s ", entry->name);
            write_value(entry, field, stream);
        }
    }
}
