// "Did you mean": finding the known name that a mistyped word was meant to be.
#include "base/numbers.h"

#include <limn/base.h>

#include <string.h>

enum {
    LONGEST = sizeof((limn_suggestion){0}).name - 1
};

// Unlike tolower, does not ask the locale.
static int32_t lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool same_letter(char a, char b) {
    return lower_case(a) == lower_case(b);
}

// How many insertions, deletions, replacements and swaps of neighbours turn one word into the other.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST + 1][LONGEST + 1] = {0}; // for the first i letters of a and the first j of b
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t by_adding = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            const size_t by_replacing = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            cost[i][j] = MIN(by_adding, by_replacing);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a_length][b_length];
}

void limn_suggest(limn_suggestion *best, const char *name, size_t length) {
    const size_t word_length = strlen(best->word);
    if (length > LONGEST || word_length > LONGEST) {
        return;
    }
    const size_t shared = MIN(length, word_length);
    const bool cut_short = shared >= 3 && edit_distance(best->word, shared, name, shared) == 0;
    const size_t distance = cut_short ? 1 : edit_distance(best->word, word_length, name, length);
    if (distance <= (shared + 1) / 3 && (best->name[0] == '\0' || distance < best->distance)) {
        memcpy(best->name, name, length);
        best->name[length] = '\0';
        best->distance = distance;
    }
}
