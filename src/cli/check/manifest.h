// A manifest, with its globs, defaults and variants worked out into a plain list of cases.
#ifndef CLI_CHECK_MANIFEST_H
#define CLI_CHECK_MANIFEST_H

#include "cli/check/pool.h"
#include "cli/limits.h"

#include <limn/limn.h>

// In the name of every picture that a run leaves, as in "teapot.limn-actual.png".
#define LEFTOVER_MARK ".limn-"

// Paths are as seen from the current folder.
typedef struct check_case {
    struct check_case *next;
    const char *name;
    const char *family; // the name without the variant's
    const char *input, *reference;
    const char *neighbours; // a glob for the files that might be references of its kind
    const char *fault;      // why it cannot be run, or NULL; a glob without a match has no `reference`
    limn_file_type type;    // of the reference
    limn_render_desc frame;
    limits allowed;
    const char *flags_text, *limits_text; // as a shell would take them
} check_case;

typedef struct manifest {
    const char *path;
    check_case *first;
    size_t count;
    json_t *references; // the path_identity of each, with the name of its case
    pool memory;
} manifest;

// A fault in one case's flags, limits or glob is kept in that case, so that the others can run.
// Call manifest_free afterwards, also on failure.
bool manifest_read(limn_context *context, const char *path, manifest *cases, limn_error *error);
void manifest_free(manifest *cases);

// The pictures beside the references that are neither a reference nor a mask.
strings manifest_unused_references(manifest *cases);

// What follows are the steps of manifest_read.

// Errors start with the place in the document.
bool manifest_validate(json_t *root, limn_error *error);

// A member that is absent, a string or a list of strings.
strings manifest_strings(pool *memory, const json_t *member);

// Flags are laid over those that the case has. Limits replace its own, since they only make sense together.
bool case_add_flags(manifest *cases, check_case *target, const json_t *flags, limn_error *error);
bool case_set_limits(manifest *cases, check_case *target, const json_t *options, limn_error *error);

// Whether the flags of all layers make sense together.
bool case_check_flags(const check_case *target, limn_error *error);

#endif
