// The quick ways in and out of sRGB bytes, against the curve itself.
#include "image/srgb.h"
#include "support/support.h"

#include <math.h>

Test(srgb, the_table_is_the_curve) {
    for (int32_t value = 0; value < 256; value++) {
        cr_assert_eq(SRGB_TO_LINEAR[value], (float)limn_srgb_to_linear(value / 255.0), "%d", value);
    }
}

static bool rounds_exactly(float linear) {
    uint8_t bytes[3];
    srgb_bytes_of((limn_rgba){linear, linear, linear, 1}, bytes);
    const uint8_t expected = (uint8_t)(limn_linear_to_srgb(linear) * 255 + 0.5);
    return bytes[0] == expected && bytes[1] == expected && bytes[2] == expected;
}

// From the floats next to each step of the curve out to halfway to the next one.
Test(srgb, bytes_are_rounded_exactly) {
    for (int32_t value = 0; value < 255; value++) {
        bool exact = true;
        for (int32_t i = -400; i <= 400; i++) {
            const double offset = 0.5 * i * i * i / (400.0 * 400 * 400);
            exact &= rounds_exactly((float)limn_srgb_to_linear((value + 0.5 + offset) / 255));
        }
        cr_assert(exact, "after %d", value);
    }
    uint8_t bytes[3];
    srgb_bytes_of((limn_rgba){NAN, -1, INFINITY, 1}, bytes);
    cr_assert_arr_eq(bytes, ((uint8_t[]){0, 0, 255}), 3);
}
