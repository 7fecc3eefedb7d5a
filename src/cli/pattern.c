#include "cli/pattern.h"

#include "cli/paths.h"

#include <stdlib.h>
#include <string.h>

placeholder placeholder_for_input(const char *input) {
    const char *name = is_standard_stream(input) ? "stdin" : last_component(input);
    const char *dot = strrchr(name, '.');
    return (placeholder){"{name}", name, dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name)};
}

// Only braces around a lower-case word are a placeholder, so most paths with braces need no "{{".
static bool is_placeholder(const char *text) {
    const size_t letters = text[0] == '{' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
    return letters > 0 && (text[1 + letters] == '}' || text[1 + letters] == ':');
}

static const char FRAME[] = "{frame}";

// The length of `word` at the start of the text, or 0 if it is not there.
static size_t match_word(const char *text, const char *word, size_t *width) {
    const size_t stem = strlen(word) - 1;
    *width = 0;
    if (strncmp(text, word, stem) != 0) {
        return 0;
    }
    const char *rest = text + stem;
    if (strcmp(word, FRAME) == 0 && rest[0] == ':' && rest[1] == '0' && rest[2] >= '1' && rest[2] <= '9') {
        *width = (size_t)(rest[2] - '0');
        rest += 3;
    }
    return *rest == '}' ? (size_t)(rest + 1 - text) : 0;
}

bool pattern_has_frame(const char *pattern) {
    size_t width = 0;
    const char *rest = pattern;
    while (*rest != '\0' && match_word(rest, FRAME, &width) == 0) {
        rest += strncmp(rest, "{{", 2) == 0 ? 2 : 1;
    }
    return *rest != '\0';
}

bool pattern_expand(const char *pattern, const placeholder *known, char **result, limn_error *error) {
    char words[100] = "";
    size_t growth = 1;
    for (const placeholder *each = known; each->word != NULL; each++) {
        const size_t used = strlen(words);
        (void)snprintf(words + used, sizeof words - used, "%s%s", used > 0 ? " and " : "", each->word);
        growth += each->length;
    }
    *result = calloc(strlen(pattern) + 1, growth);
    if (*result == NULL) {
        return refuse(error, "out of memory");
    }
    char *end = *result;
    for (const char *rest = pattern; *rest != '\0';) {
        const placeholder *found = known;
        size_t width = 0;
        while (found->word != NULL && match_word(rest, found->word, &width) == 0) {
            found++;
        }
        if (found->word != NULL) {
            for (size_t digits = found->length; digits < width; digits++) {
                *end++ = '0';
            }
            end = mempcpy(end, found->text, found->length);
            rest += match_word(rest, found->word, &width);
        } else if (strncmp(rest, "{frame:", strlen("{frame:")) == 0 && strstr(words, FRAME) != NULL) {
            return refuse(error, "%s: write a width as in {frame:04}, from 01 to 09", pattern);
        } else if (is_placeholder(rest)) {
            return refuse(error, "%s: only %s can be filled in; write {{ for a plain brace", pattern, words);
        } else {
            *end++ = *rest;
            rest += strncmp(rest, "{{", 2) == 0 ? 2 : 1;
        }
    }
    return true;
}
