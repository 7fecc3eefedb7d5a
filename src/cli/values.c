// The kinds of value that options of any command take.
#include "cli/options.h"

#include <limn/image.h>

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

bool parse_switch(const option *self, const char *text, void *field, limn_error *error) {
    (void)self, (void)text, (void)error;
    *(bool *)field = true;
    return true;
}

bool parse_text(const option *self, const char *text, void *field, limn_error *error) {
    *(const char **)field = text;
    return text[0] != '\0' || refuse(error, "expected %s, but it is empty", self->value);
}

bool parse_folder(const option *self, const char *text, void *field, limn_error *error) {
    struct stat status;
    if (stat(text, &status) != 0) {
        return refuse(error, "%s", strerror(errno));
    }
    return S_ISDIR(status.st_mode) ? parse_text(self, text, field, error) : refuse(error, "not a folder");
}

bool read_integers(const char *text, const char *separators, int32_t count, int32_t high, int32_t *numbers) {
    for (int32_t i = 0; i < count; i++) {
        if (i > 0 && (*text == '\0' || strchr(separators, *text++) == NULL)) {
            return false;
        }
        text += strspn(text, " ");
        const char *start = text;
        int64_t value = 0;
        for (; *text >= '0' && *text <= '9' && value <= high; text++) {
            value = value * 10 + (*text - '0');
        }
        if (text == start || value > high) {
            return false;
        }
        numbers[i] = (int32_t)value;
        text += strspn(text, " ");
    }
    return *text == '\0';
}

bool parse_integer(const option *self, const char *text, void *field, limn_error *error) {
    int32_t *number = field;
    if (!read_integers(text, "", 1, self->high, number) || *number < self->low) {
        return refuse(error, "expected a whole number from %d to %d", self->low, self->high);
    }
    *number = *number != 0 ? *number : LIMN_NONE;
    return true;
}

bool parse_rect(const option *self, const char *text, void *field, limn_error *error) {
    (void)self;
    int32_t numbers[4];
    if (!read_integers(text, ",", 4, LIMN_MAX_IMAGE_SIZE, numbers) || numbers[2] == 0 || numbers[3] == 0) {
        return refuse(error, "expected X,Y,W,H such as 0,0,640,480, with W and H from 1 to %d",
                      LIMN_MAX_IMAGE_SIZE);
    }
    *(limn_rect *)field = (limn_rect){numbers[0], numbers[1], numbers[2], numbers[3]};
    return true;
}

bool parse_choice(const option *self, const char *text, void *field, limn_error *error) {
    limn_suggestion best = {.word = text};
    int32_t value = self->low;
    for (const char *choice = self->value; *choice != '\0'; value++) {
        const size_t length = strcspn(choice, "|");
        if (strlen(text) == length && strncmp(text, choice, length) == 0) {
            memcpy(field, &value, sizeof value);
            return true;
        }
        limn_suggest(&best, choice, length);
        choice += length + (choice[length] == '|');
    }
    return best.name[0] != '\0' ? refuse(error, "expected %s; did you mean '%s'?", self->value, best.name)
                                : refuse(error, "expected %s", self->value);
}
