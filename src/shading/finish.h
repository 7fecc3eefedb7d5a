// The last step of shading, shared by both engines: exposure, tone mapping, and the background.
#ifndef SHADING_FINISH_H
#define SHADING_FINISH_H

#include "base/kernel.h"

#include <limn/settings.h>

typedef struct finish_settings {
    limn_tonemap tonemap;
    float exposure;       // 0 stands for 1
    limn_rgba background; // all zero if transparent
} finish_settings;

// A limn_resolve_shader whose uniforms are finish_settings. Colours are premultiplied, before and after.
KERNEL_DECLARE(void, finish_samples, (const void *uniforms, int32_t count, limn_floats *rgba));

#endif
