// Tests that assert nothing false, but hold a fault that a sanitizer must turn into a failed run.
#include <limn/limn.h>

#include <criterion/criterion.h>
#include <stdlib.h>

// Has the library write the last pixel of a row of 4, in memory that has room for `room` of them.
static void write_last_pixel(size_t room, bool tidy) {
    limn_context *context = limn_context_create(NULL, NULL);
    void *pixels = calloc(room, 4);
    limn_image *image =
        limn_image_create(context, &(limn_image_desc){.width = 4, .height = 1, .pixels = pixels}, NULL);
    limn_image_set(image, 3, 0, (limn_rgba){1, 1, 1, 1});
    if (tidy) {
        limn_image_destroy(image);
    }
    limn_context_destroy(context);
    free(pixels);
}

Test(planted, nothing) {
    write_last_pixel(4, true);
}

Test(planted, overrun) {
    write_last_pixel(3, true);
}

// More than once, since a stale pointer on the stack may hide the last.
Test(planted, leak) {
    for (int32_t i = 0; i < 8; i++) {
        write_last_pixel(4, false);
    }
}

Test(planted, overflow) {
    const volatile int32_t largest = INT32_MAX;
    const volatile int32_t sum = largest + 1;
    cr_assert_neq(sum, 0);
}

Test(planted, conversion) {
    const volatile float huge = 1e20F;
    const volatile int32_t whole = (int32_t)huge;
    cr_assert_neq(whole, 0);
}
