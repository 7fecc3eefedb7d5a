#ifndef SCENE_FORM_H
#define SCENE_FORM_H

#include <limn/form.h>

// Checks a form, and finds the fewest vertices that it can have, in a small part of the time that making it
// takes.
bool form_count_vertices(limn_context *context, const limn_form_desc *desc, uint64_t *fewest,
                         limn_error *error);

#endif
