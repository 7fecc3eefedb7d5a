// A ribbed torus of any size, written in each form that models come in.
#ifndef SUPPORT_MODEL_FILES_H
#define SUPPORT_MODEL_FILES_H

#include <stdint.h>

typedef enum model_form {
    FORM_OBJ,      // positions, texture coordinates and normals
    FORM_OBJ_BARE, // positions alone
    FORM_STL,
    FORM_STL_ASCII,
    FORM_PLY,      // binary, with positions and normals
    FORM_PLY_BARE, // positions alone, as is the next
    FORM_PLY_ASCII,
    MODEL_FORMS
} model_form;

// The count must be a multiple of 1000.
void model_file_write(const char *path, model_form form, uint32_t triangle_count);

#endif
