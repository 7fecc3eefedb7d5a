// Shaders for --shader: contour lines on a model that leans. Either function may be left out.
//
//     cc -O2 -ffp-contract=off -shared -fPIC -Iinclude examples/shaders/stripes.c -o stripes.so
//     limn view scenes/spheres.json --engine raster --shader stripes.so
//
// Build it again while the window is open, and the picture follows.
#include <limn/lanes.h>
#include <limn/limn.h>

static const float STRIPES_PER_UNIT = 4;
static const float LEAN = 0.25F;

limn_surface_shader limn_surface;
limn_deform_shader limn_deform;

// Changes the colour that limn has worked out, by the point's height in the world.
void limn_surface(const void *uniforms, limn_surface_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf phase = limn_fract(limn_load(batch->position[1], i) * STRIPES_PER_UNIT + 0.5F);
        const limn_vf shade = limn_select(phase < 0.25F, limn_splat(0.15F), limn_splat(1));
        limn_store3(batch->color, i, limn_scale3(limn_load3(batch->color, i), shade));
    }
}

// Shears each mesh along its own x axis. Normals take the inverse transpose of that.
void limn_deform(const void *uniforms, int32_t count, limn_floats *position, limn_floats *normal) {
    (void)uniforms;
    LIMN_FOR_LANES (i, count) {
        limn_store(position[0], i, limn_load(position[0], i) + LEAN * limn_load(position[1], i));
        if (normal != NULL) {
            limn_store(normal[1], i, limn_load(normal[1], i) - LEAN * limn_load(normal[0], i));
        }
    }
}
