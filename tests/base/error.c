#include "base/error.h"
#include "support/support.h"

Test(error, places_go_in_front_and_keep_the_status) {
    limn_error error;
    error_set(&error, LIMN_ERROR_FORMAT, "index %d is too large", 9);
    error_prefix(&error, "line %d", 3);
    error_prefix(&error, "%s", "100%s.obj");
    cr_assert_str_eq(error.message, "100%s.obj: line 3: index 9 is too large");
    cr_assert_eq(error.status, LIMN_ERROR_FORMAT);
}

Test(error, control_characters_go_and_other_text_stays) {
    limn_error error;
    error_set(&error, LIMN_ERROR_IO, "%s", "a\nb\x1B[2J\x7F\xC2\x9B \xC3\xA9\xE2\x9D\xA4");
    cr_assert_str_eq(error.message, "a?b?[2J??? \xC3\xA9\xE2\x9D\xA4");
}

Test(error, so_do_raw_c1_bytes_and_what_turns_the_direction_of_text) {
    limn_error error;
    // NOLINTNEXTLINE(misc-misleading-bidirectional)
    error_set(&error, LIMN_ERROR_IO, "%s", "\x9B \xE2\x80\xAE \xE2\x81\xA6 \xC0\x9B \xE9 \xD7\x90");
    cr_assert_str_eq(error.message, "? ??? ??? \xC0? \xE9 \xD7\x90");
}

Test(error, a_long_message_keeps_its_file_and_its_cause) {
    limn_error error;
    error_set(&error, LIMN_ERROR_IO, "%5000d: is wrong", 1);
    error_prefix(&error, "file");
    cr_assert_eq(strlen(error.message), sizeof error.message - 1);
    cr_assert_eq(strncmp(error.message, "file: ", 6), 0);
    cr_assert_not_null(strstr(error.message, " ... "));
    cr_assert_str_eq(strchr(error.message, '1'), "1: is wrong");
}

Test(error, a_range_check_names_the_field) {
    limn_error error;
    cr_assert(check_range("width", 1, 1, 8, NULL) && check_range("width", 8, 1, 8, NULL));
    cr_assert_not(check_range("width", 0, 1, 8, NULL));
    cr_assert_not(check_range("width", 9, 1, 8, &error));
    cr_assert_str_eq(error.message, "width is 9, but must be from 1 to 8");
}
