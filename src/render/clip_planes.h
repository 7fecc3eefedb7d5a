// A frame's clip planes. Together they keep a convex region, so of any ray they keep a single stretch.
#ifndef RENDER_CLIP_PLANES_H
#define RENDER_CLIP_PLANES_H

#include <limn/settings.h>
#include <limn/trace.h>

// It keeps the points p, from the frame's origin, where dot(inwards, p) + offset is not negative.
typedef struct half_space {
    limn_vec3 inwards;
    double offset;
} half_space;

typedef struct clip_region {
    int32_t count;
    half_space sides[LIMN_MAX_CLIP_PLANES];
} clip_region;

clip_region clip_region_of(const limn_render_desc *settings, limn_vec3 origin);

// Shortens each ray to its stretch in the region, which may be empty.
void clip_region_narrow(const clip_region *region, limn_ray_batch *rays);

#endif
