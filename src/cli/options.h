// Command lines. A command is a table of options, from which come both its parsing and its help.
// Nothing here prints an error or exits.
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/messages.h"

typedef struct option option;

// Stores the value that `text` spells in `field`. An error needs to say only what was expected.
typedef bool option_parser(const option *self, const char *text, void *field, limn_error *error);

struct option {
    const char *name;  // without the dashes; NULL ends a table
    const char *value; // as the help shows it; NULL if the option takes none
    option_parser *parse;
    size_t offset; // of its field in the command's settings
    const char *help;
    int32_t low, high;
    char letter;
    const option *more; // in the entry that ends a table: another, whose settings start this one's
};

option_parser parse_switch;  // a bool
option_parser parse_text;    // a const char *, not empty
option_parser parse_folder;  // a const char * that names a folder
option_parser parse_integer; // an int32_t from `low` to `high`; 0 becomes LIMN_NONE
option_parser parse_rect;    // a limn_rect, not empty
option_parser parse_choice;  // an enum: `value` is "a|b|c", and those are `low`, `low` + 1 and so on

// Reads `count` whole numbers up to `high`, with one of `separators` between each two and nothing else.
bool read_integers(const char *text, const char *separators, int32_t count, int32_t high, int32_t *numbers);

typedef struct arguments {
    char **words; // parsing moves the operands to the front, and leaves `count` at their number
    int32_t count;
    bool help; // parsing stops at -h or --help
} arguments;

// Takes --name VALUE, --name=VALUE, -n VALUE and -nVALUE anywhere before "--". The last of a kind wins.
bool options_parse(const option *table, arguments *line, void *settings, limn_error *error);

void options_print_help(const option *table, FILE *stream);

#endif
