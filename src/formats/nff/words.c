// Keywords and numbers, wherever the lines are broken.
#include "formats/nff/reader.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

bool nff_take_keyword(nff_reader *nff, const char *keyword) {
    line_reader *text = &nff->text;
    const size_t length = strlen(keyword);
    const bool found = lines_find_word(text) && strncmp(text->cursor, keyword, length) == 0 &&
                       ends_word(text->cursor[length]);
    text->cursor += found ? length : 0;
    return found;
}

bool nff_read_numbers(nff_reader *nff, double *values, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        if (!lines_find_word(&nff->text) || line_numbers(&nff->text, &values[i], 1) == 0) {
            return line_fail_expecting(&nff->text, "a number", nff->file->error);
        }
        if (!(fabs(values[i]) < 1e30)) {
            return fail(nff->file->error, LIMN_ERROR_FORMAT, "a number is not finite");
        }
    }
    return true;
}

bool nff_read_vector(nff_reader *nff, limn_vec3 *vector) {
    double xyz[3] = {0};
    const bool ok = nff_read_numbers(nff, xyz, 3);
    *vector = (limn_vec3){xyz[0], xyz[1], xyz[2]};
    return ok;
}

bool nff_read_color(nff_reader *nff, limn_rgb *color) {
    limn_vec3 rgb;
    const bool ok = nff_read_vector(nff, &rgb);
    *color = (limn_rgb){(float)MAX(rgb.x, 0), (float)MAX(rgb.y, 0), (float)MAX(rgb.z, 0)};
    return ok;
}

uint32_t nff_read_count(nff_reader *nff, const char *what, uint32_t low, uint32_t high) {
    double count = 0;
    if (!nff_read_numbers(nff, &count, 1)) {
        return 0;
    }
    if (count < low || count > high || count != floor(count)) {
        return fail(nff->file->error, LIMN_ERROR_FORMAT, "%s must be a whole number from %u to %u", what, low,
                    high);
    }
    return (uint32_t)count;
}
