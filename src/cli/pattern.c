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
        while (found->word != NULL && strncmp(rest, found->word, strlen(found->word)) != 0) {
            found++;
        }
        if (found->word != NULL) {
            end = mempcpy(end, found->text, found->length);
            rest += strlen(found->word);
        } else if (is_placeholder(rest)) {
            return refuse(error, "%s: only %s can be filled in; write {{ for a plain brace", pattern, words);
        } else {
            *end++ = *rest;
            rest += strncmp(rest, "{{", 2) == 0 ? 2 : 1;
        }
    }
    return true;
}
