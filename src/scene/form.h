#ifndef SCENE_FORM_H
#define SCENE_FORM_H

#include <limn/form.h>

// Checks a form, and finds about how many vertices it has, in a small part of the time that making it takes.
bool form_estimate_vertices(limn_context *context, const limn_form_desc *desc, uint64_t *estimate,
                            limn_error *error);

#endif
