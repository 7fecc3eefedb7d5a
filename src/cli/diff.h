// What `limn diff` does for two files, and so for each pair in two folders.
#ifndef CLI_DIFF_H
#define CLI_DIFF_H

#include "cli/limits.h"

typedef struct diff_options {
    limits allowed; // first, as LIMIT_OPTIONS needs
    limn_context_desc context;
    const char *output;
    bool json;
} diff_options;

// Loads both files, and does as limits_judge.
bool diff_judge_files(limn_context *context, const limits *allowed, const char *const paths[2],
                      limn_image **picture, judgement *result, limn_error *error);

// Gives the exit status.
int diff_folders(limn_context *context, const diff_options *options, const char *const folders[2]);

#endif
