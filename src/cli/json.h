// Reports as JSON.
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <limn/base.h>

#include <jansson.h>

// A JSON string from any bytes; see take_character. NULL when memory runs out.
json_t *json_from_text(const char *text);

// Writes the report as limn_write_file does, in ASCII, and frees it. NULL stands for lack of memory.
bool json_write_report(json_t *report, const char *path, limn_error *error);

#endif
