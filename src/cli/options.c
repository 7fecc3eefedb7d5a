#include "cli/options.h"

#include <string.h>

static const option HELP = {.name = "help", .letter = 'h', .help = "show this help"};

// The entry after this one, which may be in another table.
static const option *next_option(const option *entry) {
    return entry[1].more != NULL ? entry[1].more : entry + 1;
}

static bool refuse_unknown(const option *table, const char *word, limn_error *error) {
    char flag[128];
    (void)snprintf(flag, sizeof flag, "%.*s", (int)strcspn(word, "="), word);
    limn_suggestion best = {.word = flag + strspn(flag, "-")};
    for (const option *known = table; known->name != NULL; known = next_option(known)) {
        limn_suggest(&best, known->name, strlen(known->name));
    }
    limn_suggest(&best, HELP.name, strlen(HELP.name));
    return best.name[0] != '\0' ? refuse(error, "unknown option '%s'; did you mean '--%s'?", flag, best.name)
                                : refuse(error, "unknown option '%s'; --help lists them", flag);
}

// Whether the word names this option. If it holds the value as well, `attached` is set to that.
static bool option_matches(const option *known, const char *word, const char **attached) {
    const size_t length = strlen(known->name);
    if (word[1] == '-') {
        const bool matches = strcspn(word + 2, "=") == length && strncmp(word + 2, known->name, length) == 0;
        *attached = matches && word[2 + length] == '=' ? word + 3 + length : NULL;
        return matches;
    }
    *attached = word[2] != '\0' ? word + 2 : NULL;
    // -output is a slip for --output, not -o with the value "utput".
    return word[1] == known->letter && strcmp(word + 1, known->name) != 0;
}

// Handles the option in words[*index], and moves the index on to its value if that is the next word.
static bool take_option(const option *table, const arguments *line, int32_t *index, void *settings,
                        limn_error *error) {
    const char *word = line->words[*index];
    const char *text = NULL;
    const option *known = table;
    while (known->name != NULL && !option_matches(known, word, &text)) {
        known = next_option(known);
    }
    if (known->name == NULL) {
        return refuse_unknown(table, word, error);
    }
    if (known->value == NULL && text != NULL) {
        return refuse(error, "--%s takes no value", known->name);
    }
    if (known->value != NULL && text == NULL) {
        // Most likely the value was forgotten. One that does start with two dashes can follow an '='.
        if (*index + 1 == line->count || strncmp(line->words[*index + 1], "--", 2) == 0) {
            return refuse(error, "%s needs a value: %s", word, known->value);
        }
        text = line->words[++*index];
    }
    return known->parse(known, text, (char *)settings + known->offset, error) ||
           refuse(error, "--%s '%.200s': %s", known->name, text != NULL ? text : "", error->message);
}

bool options_parse(const option *table, arguments *line, void *settings, limn_error *error) {
    int32_t operands = 0;
    bool options_ended = false;
    for (int32_t i = 0; i < line->count && !line->help; i++) {
        char *word = line->words[i];
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            line->words[operands++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "-h") == 0 || strcmp(word, "--help") == 0) {
            line->help = true;
        } else if (!take_option(table, line, &i, settings, error)) {
            return false;
        }
    }
    line->count = operands;
    return true;
}

static void print_option(const option *shown, FILE *stream) {
    enum {
        HELP_COLUMN = 26
    };
    int column =
        shown->letter != '\0' ? fprintf(stream, "  -%c, ", shown->letter) : fprintf(stream, "%6s", "");
    column += fprintf(stream, "--%s", shown->name);
    column += shown->value != NULL ? fprintf(stream, " %s", shown->value) : 0;
    if (column > HELP_COLUMN - 2) {
        (void)fputc('\n', stream);
        column = 0;
    }
    for (const char *rest = shown->help; *rest != '\0'; column = 0) {
        const int length = (int)strcspn(rest, "\n");
        (void)fprintf(stream, "%*s%.*s\n", HELP_COLUMN - column, "", length, rest);
        rest += length + (rest[length] == '\n');
    }
}

void options_print_help(const option *table, FILE *stream) {
    for (const option *shown = table; shown->name != NULL; shown = next_option(shown)) {
        print_option(shown, stream);
    }
    print_option(&HELP, stream);
}
