#include "texture/twin.h"

#include <math.h>

// The length that texel `i` of `size` and texel `j` of `size_above` have in common, as a share of the first.
static double overlap(int32_t i, int32_t size, int32_t j, int32_t size_above) {
    return fmax(fmin((i + 1.0) / size, (j + 1.0) / size_above) -
                    fmax((double)i / size, (double)j / size_above),
                0) *
           size;
}

static void average_above(twin *t, int32_t level, int32_t layer, int32_t x, int32_t y) {
    const limn_extent size = t->source->sizes[level];
    const limn_extent above = t->source->sizes[level - 1];
    for (int32_t k = 0; k < above.layers; k++) {
        const double depth = overlap(layer, size.layers, k, above.layers);
        for (int32_t j = 0; depth > 0 && j < above.width * above.height; j++) {
            const double share = depth * overlap(x, size.width, j % above.width, above.width) *
                                 overlap(y, size.height, j / above.width, above.height);
            for (int32_t c = 0; c < 4; c++) {
                t->texels[level][layer][y][x][c] +=
                    share * t->texels[level - 1][k][j / above.width][j % above.width][c];
            }
        }
    }
}

static void init_layer(twin *t, int32_t level, int32_t layer, const limn_image *image) {
    const limn_extent size = t->source->sizes[level];
    for (int32_t y = 0; y < size.height; y++) {
        for (int32_t x = 0; x < size.width; x++) {
            if (image == NULL) {
                average_above(t, level, layer, x, y);
            } else {
                const limn_rgba c = limn_image_get(image, x, y);
                memcpy(t->texels[level][layer][y][x], (double[]){c.r, c.g, c.b, c.a}, sizeof(double[4]));
            }
        }
    }
}

void twin_init(twin *t, const test_texture *source) {
    const limn_image_desc *first = limn_image_describe(source->images[0]);
    memset(t, 0, sizeof *t);
    t->source = source;
    t->traits = traits_of(source->desc.type);
    t->rounding = first->format == LIMN_FORMAT_RGBA8 && first->linear ? 1.5 / 255 : 1e-4;
    limn_image *const *image = source->images;
    for (int32_t level = 0; level < source->levels; level++) {
        for (int32_t layer = 0; layer < source->sizes[level].layers; layer++) {
            init_layer(t, level, layer, *image++);
        }
    }
}

// Cubes. For each face: the axes that give sc and tc, counted from 1 and negative where they are negated.
static const int32_t FACE_AXES[6][2] = {{-3, -2}, {3, -2}, {1, 3}, {1, -3}, {1, -2}, {-1, -2}};

static int32_t face_of(const double direction[3]) {
    int32_t axis = 0;
    for (int32_t k = 1; k < 3; k++) {
        axis = fabs(direction[k]) >= fabs(direction[axis]) ? k : axis;
    }
    return 2 * axis + (direction[axis] < 0);
}

static double on_face(int32_t face, const double direction[3], int32_t axis) {
    const int32_t source = FACE_AXES[face][axis];
    return 0.5 * (source < 0 ? -direction[-source - 1] : direction[source - 1]) / fabs(direction[face / 2]) +
           0.5;
}

// The texel that is seen through the centre of (x, y), which may lie past the face's edge.
static const double *cube_texel(const twin *t, int32_t level, int32_t layer, int32_t x, int32_t y) {
    const int32_t size = t->source->sizes[level].width;
    const int32_t face = layer % 6;
    double direction[3] = {0};
    direction[face / 2] = face % 2 == 0 ? 1 : -1;
    for (int32_t axis = 0; axis < 2; axis++) {
        const int32_t source = FACE_AXES[face][axis];
        const double along = 2 * ((axis == 0 ? x : y) + 0.5) / size - 1;
        direction[(source < 0 ? -source : source) - 1] = source < 0 ? -along : along;
    }
    const int32_t seen = face_of(direction);
    return t->texels[level][layer - face + seen][(int32_t)(on_face(seen, direction, 1) * size)]
                    [(int32_t)(on_face(seen, direction, 0) * size)];
}

static int32_t clamp_texel(int32_t i, int32_t size) {
    return (int32_t)fmin(fmax(i, 0), size - 1);
}

typedef struct item {
    const twin *t;
    const limn_sampler *sampler;
    const limn_lookup *lookup;
    int32_t i, layer;
    double at[3], reference;
    bool near_jump;
} item;

static void note_jump(item *it, double distance) {
    it->near_jump |= fabs(distance) < 2e-5;
}

static double stepped_floor(item *it, double x) {
    note_jump(it, x - round(x));
    return floor(x);
}

static int32_t size_along(const twin *t, int32_t level, int32_t axis) {
    const limn_extent size = t->source->sizes[level];
    return (const int32_t[]){size.width, size.height, size.layers}[axis];
}

// -1 is the border.
static int32_t wrap_texel(int32_t i, int32_t size, limn_wrap wrap) {
    const int32_t doubled = (i % (2 * size) + 2 * size) % (2 * size);
    const int32_t results[] = {doubled % size, doubled < size ? doubled : 2 * size - 1 - doubled,
                               clamp_texel(i, size), i >= 0 && i < size ? i : -1};
    return results[wrap];
}

static double stored_channel(const item *it, int32_t level, const int32_t at[3], int32_t c) {
    if (it->t->traits.cube) {
        return cube_texel(it->t, level, it->layer, at[0], at[1])[c];
    }
    const limn_sampler *s = it->sampler;
    const limn_wrap wraps[3] = {s->wrap_u, s->wrap_v, s->wrap_w};
    int32_t wrapped[3] = {0, 0, it->layer};
    for (int32_t axis = 0; axis < 3 && axis < it->t->traits.axes; axis++) {
        wrapped[axis] =
            wrap_texel(at[axis] + it->lookup->offset[axis], size_along(it->t, level, axis), wraps[axis]);
        if (wrapped[axis] < 0) {
            return (const float[]){s->border.r, s->border.g, s->border.b, s->border.a}[c];
        }
    }
    return it->t->texels[level][wrapped[2]][wrapped[1]][wrapped[0]][c];
}

static double texel_channel(item *it, int32_t level, const int32_t at[3], int32_t c) {
    if (!it->lookup->shadow) {
        return stored_channel(it, level, at, c);
    }
    const double lead = it->reference - stored_channel(it, level, at, 0);
    const bool passes[] = {lead > 0, lead >= 0, lead < 0, lead <= 0, lead == 0, lead != 0, true, false};
    it->near_jump |= fabs(lead) < it->t->rounding;
    return c == 3 || passes[it->sampler->compare];
}

// Past a cube's corner, it is the mean of the three texels that meet there.
static double tap_channel(item *it, int32_t level, const int32_t at[3], int32_t c) {
    const int32_t x = clamp_texel(at[0], size_along(it->t, level, 0));
    const int32_t y = clamp_texel(at[1], size_along(it->t, level, 1));
    if (!it->t->traits.cube || x == at[0] || y == at[1]) {
        return texel_channel(it, level, at, c);
    }
    return (texel_channel(it, level, (int32_t[3]){x, y}, c) +
            texel_channel(it, level, (int32_t[3]){at[0], y}, c) +
            texel_channel(it, level, (int32_t[3]){x, at[1]}, c)) /
           3;
}

static void add_level(item *it, limn_filter filter, int32_t level, double weight, double rgba[4]) {
    for (int32_t corner = 0; corner < 1 << it->t->traits.axes; corner++) {
        int32_t at[3] = {0};
        double share = weight;
        for (int32_t axis = 0; axis < 3 && axis < it->t->traits.axes; axis++) {
            const double scaled = it->at[axis] * size_along(it->t, level, axis);
            const double x = filter == LIMN_FILTER_LINEAR ? scaled - 0.5 : stepped_floor(it, scaled);
            at[axis] = (int32_t)floor(x) + (corner >> axis & 1);
            share *= 1 - fabs(x - at[axis]);
        }
        for (int32_t c = 0; share > 0 && c < 4; c++) {
            rgba[c] += share * tap_channel(it, level, at, c);
        }
    }
}

// A row's value, `step` pixels along `slopes`, and divided if the lookup says so.
static double row_at(const item *it, int32_t row, const limn_floats *slopes, double step) {
    const limn_lookup *l = it->lookup;
    const int32_t last = it->t->traits.coordinates + it->t->traits.array + l->shadow;
    return (l->coords[row][it->i] + step * slopes[row][it->i]) /
           (l->projective ? l->coords[last][it->i] + step * slopes[last][it->i] : 1);
}

static double coordinate_at(const item *it, int32_t axis, const limn_floats *slopes, double step) {
    if (!it->t->traits.cube) {
        return row_at(it, axis, slopes, step);
    }
    const double direction[3] = {row_at(it, 0, slopes, step), row_at(it, 1, slopes, step),
                                 row_at(it, 2, slopes, step)};
    return on_face(it->layer % 6, direction, axis);
}

// By finite differences, where the real one has formulas.
static double texels_per_pixel(const item *it, const limn_floats *slopes) {
    double length = 0;
    for (int32_t axis = 0; axis < it->t->traits.axes; axis++) {
        const double change = coordinate_at(it, axis, slopes, 1e-6) - coordinate_at(it, axis, slopes, -1e-6);
        length = hypot(length, change / 2e-6 * size_along(it->t, 0, axis));
    }
    return length;
}

static void locate(item *it) {
    const type_traits traits = it->t->traits;
    const limn_floats *any = it->lookup->ddx;
    if (traits.array) {
        const double number = stepped_floor(it, it->lookup->coords[traits.coordinates][it->i] + 0.5);
        it->layer = clamp_texel((int32_t)number, it->t->source->sizes[0].layers / (traits.cube ? 6 : 1));
    }
    if (traits.cube) {
        it->layer = it->layer * 6 +
                    face_of((double[]){row_at(it, 0, any, 0), row_at(it, 1, any, 0), row_at(it, 2, any, 0)});
    }
    for (int32_t axis = 0; axis < traits.axes; axis++) {
        it->at[axis] = coordinate_at(it, axis, any, 0);
    }
    it->reference = row_at(it, traits.coordinates + traits.array, any, 0);
}

static double level_of_detail(item *it) {
    const limn_lookup *l = it->lookup;
    const limn_sampler *s = it->sampler;
    double lod = l->lod != NULL ? (*l->lod)[it->i]
                                : log2(fmax(texels_per_pixel(it, l->ddx), texels_per_pixel(it, l->ddy)));
    lod += s->lod_bias + (l->bias != NULL ? (*l->bias)[it->i] : 0);
    note_jump(it, lod);
    return fmin(fmax(lod, s->min_lod), s->max_lod != 0 ? s->max_lod : 1000);
}

bool twin_sample(const twin *t, const limn_sampler *sampler, const limn_lookup *lookup, int32_t i,
                 double rgba[4]) {
    item it = {.t = t, .sampler = sampler, .lookup = lookup, .i = i};
    locate(&it);
    const double lod = level_of_detail(&it);
    const limn_filter filter = lod <= 0 ? sampler->mag_filter : sampler->min_filter;
    double level = sampler->mip_filter == LIMN_MIP_NONE ? 0 : fmin(fmax(lod, 0), t->source->levels - 1);
    if (sampler->mip_filter == LIMN_MIP_NEAREST) {
        level = stepped_floor(&it, level + 0.5);
    }
    memset(rgba, 0, sizeof(double[4]));
    add_level(&it, filter, (int32_t)floor(level), 1 - (level - floor(level)), rgba);
    add_level(&it, filter, (int32_t)ceil(level), level - floor(level), rgba);
    return !it.near_jump;
}
