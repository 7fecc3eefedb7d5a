// The scene that the examples of shadows share: a knot that turns above a floor, and two rings.
#ifndef COMMON_STILL_LIFE_H
#define COMMON_STILL_LIFE_H

#include "example.h"
#include "meshes.h"
#include "solid.h"

enum {
    PROP_FLOOR, // at y = 0. The props after it are closed tubes
    PROP_COUNT = 4,
};

typedef struct prop {
    const mesh *shape;
    solid uniforms;
} prop;

bool still_life_set_up(limn_context *context, limn_error *error);
void still_life_arrange(const example_frame *frame, prop props[PROP_COUNT]);

#endif
