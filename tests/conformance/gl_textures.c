// Seeded textures, samplers and lookups of every kind, against llvmpipe. Each lookup is the first pixel of a
// 2x2 quad, whose other pixels give OpenGL its derivatives.
#include "conformance/opengl.h"
#include "support/textures.h"

#include <math.h>
#include <stdio.h>

enum {
    SHADOW = 1,
    PROJECTIVE = 2,
    LOD = 4,
    BIAS = 8,
    OFFSET = 16,
    GRADIENTS = 32, // given, rather than taken from the quad
    FETCH = 64,
};

typedef struct glsl_lookup {
    limn_texture_type type;
    uint32_t options;
    const char *call;
} glsl_lookup;

static const glsl_lookup LOOKUPS[] = {
    {LIMN_TEXTURE_1D, BIAS, "texture(t, p.x, bias)"},
    {LIMN_TEXTURE_1D, PROJECTIVE | LOD | OFFSET, "textureProjLodOffset(t, p.xy, lod, offset.x)"},
    {LIMN_TEXTURE_1D_ARRAY, GRADIENTS, "textureGrad(t, p.xy, dx.x, dy.x)"},
    {LIMN_TEXTURE_1D_ARRAY, SHADOW | LOD, "textureLod(t, p.xyz, lod)"},
    {LIMN_TEXTURE_2D, 0, "texture(t, p.xy)"},
    {LIMN_TEXTURE_2D, LOD, "textureLod(t, p.xy, lod)"},
    {LIMN_TEXTURE_2D, GRADIENTS | OFFSET, "textureGradOffset(t, p.xy, dx.xy, dy.xy, offset.xy)"},
    {LIMN_TEXTURE_2D, PROJECTIVE | BIAS, "textureProj(t, p.xyz, bias)"},
    {LIMN_TEXTURE_2D, SHADOW | LOD | OFFSET, "textureLodOffset(t, p.xyz, lod, offset.xy)"},
    {LIMN_TEXTURE_2D, SHADOW | PROJECTIVE | BIAS, "textureProj(t, p, bias)"},
    {LIMN_TEXTURE_2D_ARRAY, BIAS | OFFSET, "textureOffset(t, p.xyz, offset.xy, bias)"},
    {LIMN_TEXTURE_2D_ARRAY, SHADOW | GRADIENTS, "textureGrad(t, p, dx.xy, dy.xy)"},
    {LIMN_TEXTURE_2D_ARRAY, FETCH, "texelFetch(t, ivec3(p), int(lod))"},
    {LIMN_TEXTURE_3D, LOD | OFFSET, "textureLodOffset(t, p.xyz, lod, offset)"},
    {LIMN_TEXTURE_3D, GRADIENTS, "textureGrad(t, p.xyz, dx.xyz, dy.xyz)"},
    {LIMN_TEXTURE_3D, PROJECTIVE | BIAS, "textureProj(t, p, bias)"},
    {LIMN_TEXTURE_3D, FETCH, "texelFetch(t, ivec3(p), int(lod))"},
    {LIMN_TEXTURE_CUBE, LOD, "textureLod(t, p.xyz, lod)"},
    {LIMN_TEXTURE_CUBE, BIAS, "texture(t, p.xyz, bias)"},
    {LIMN_TEXTURE_CUBE, GRADIENTS, "textureGrad(t, p.xyz, dx.xyz, dy.xyz)"},
    {LIMN_TEXTURE_CUBE, SHADOW | BIAS, "texture(t, p, bias)"},
    {LIMN_TEXTURE_CUBE_ARRAY, LOD, "textureLod(t, p, lod)"},
};

static const struct {
    GLenum target;
    const char *name;
} TYPES[TEXTURE_TYPES] = {
    {GL_TEXTURE_2D, "2D"},
    {GL_TEXTURE_1D, "1D"},
    {GL_TEXTURE_3D, "3D"},
    {GL_TEXTURE_CUBE_MAP, "Cube"},
    {GL_TEXTURE_1D_ARRAY, "1DArray"},
    {GL_TEXTURE_2D_ARRAY, "2DArray"},
    {GL_TEXTURE_CUBE_MAP_ARRAY, "CubeArray"},
};

// The buffer is a test_lookups.
static void use_program(const glsl_lookup *kind) {
    char fragment[1000];
    const bool shadow = kind->options & SHADOW;
    (void)snprintf(fragment, sizeof fragment,
                   "layout(std140, binding = 0) uniform b { vec4 rows[20 * 16]; };\n"
                   "uniform sampler%s%s t;\n"
                   "out vec4 color;\n"
                   "ivec2 pixel = ivec2(gl_FragCoord);\n"
                   "float row(int r) { return rows[r * 16 + pixel.x / 8][pixel.x / 2 & 3]; }\n"
                   "vec4 four(int r) { return vec4(row(r), row(r + 1), row(r + 2), row(r + 3)); }\n"
                   "void main() {\n"
                   "    const ivec3 offset = ivec3(-3, 2, 1);\n"
                   "    vec4 dx = four(6), dy = four(12), p = four(0) + (pixel.x & 1) * dx + pixel.y * dy;\n"
                   "    float lod = row(18), bias = row(19);\n"
                   "    color = vec4(%s)%s;\n"
                   "}\n",
                   TYPES[kind->type].name, shadow ? "Shadow" : "", kind->call,
                   shadow ? " * vec4(1, 1, 1, 0) + vec4(0, 0, 0, 1)" : "");
    opengl_program(&(opengl_shaders){
        .vertex =
            "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }",
        .fragment = fragment});
}

static void upload_layer(limn_texture_type type, int32_t level, int32_t layer, const limn_image *image,
                         bool shadow) {
    static const GLenum numbers[] = {GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_FLOAT, GL_FLOAT};
    const limn_image_desc *d = limn_image_describe(image);
    const GLenum color_channels = d->format == LIMN_FORMAT_R32F ? GL_RED : GL_RGBA;
    const GLenum channels = shadow ? GL_DEPTH_COMPONENT : color_channels;
    const GLenum target =
        type == LIMN_TEXTURE_CUBE ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)layer : TYPES[type].target;
    if (type == LIMN_TEXTURE_1D) {
        glTexSubImage1D(target, level, 0, d->width, channels, numbers[d->format], d->pixels);
    } else if (type == LIMN_TEXTURE_2D || type == LIMN_TEXTURE_CUBE || type == LIMN_TEXTURE_1D_ARRAY) {
        glTexSubImage2D(target, level, 0, type == LIMN_TEXTURE_1D_ARRAY ? layer : 0, d->width, d->height,
                        channels, numbers[d->format], d->pixels);
    } else {
        glTexSubImage3D(target, level, 0, 0, layer, d->width, d->height, 1, channels, numbers[d->format],
                        d->pixels);
    }
}

static GLuint upload(const test_texture *t, bool shadow) {
    const limn_texture_type type = t->desc.type;
    const GLenum target = TYPES[type].target;
    const GLenum format = shadow ? GL_DEPTH_COMPONENT32F : opengl_format(t->images[0]);
    const limn_extent size = t->sizes[0];
    GLuint name = 0;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    if (type == LIMN_TEXTURE_1D) {
        glTexStorage1D(target, t->levels, format, size.width);
    } else if (type == LIMN_TEXTURE_2D || type == LIMN_TEXTURE_CUBE || type == LIMN_TEXTURE_1D_ARRAY) {
        glTexStorage2D(target, t->levels, format, size.width,
                       type == LIMN_TEXTURE_1D_ARRAY ? size.layers : size.height);
    } else {
        glTexStorage3D(target, t->levels, format, size.width, size.height, size.layers);
    }
    limn_image *const *image = t->images;
    for (int32_t level = 0; level < t->levels; level++) {
        for (int32_t layer = 0; layer < t->sizes[level].layers; layer++) {
            upload_layer(type, level, layer, *image++, shadow);
        }
    }
    if (format == GL_R32F) {
        glTexParameteriv(target, GL_TEXTURE_SWIZZLE_RGBA, (const GLint[]){GL_RED, GL_RED, GL_RED, GL_ONE});
    }
    return name;
}

static void set_sampler(GLenum target, const limn_sampler *s, bool shadow) {
    static const GLint filters[3][2] = {{GL_LINEAR_MIPMAP_LINEAR, GL_NEAREST_MIPMAP_LINEAR},
                                        {GL_LINEAR_MIPMAP_NEAREST, GL_NEAREST_MIPMAP_NEAREST},
                                        {GL_LINEAR, GL_NEAREST}};
    static const GLint wraps[] = {GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER};
    static const GLint compares[] = {GL_GREATER, GL_GEQUAL,   GL_LESS,   GL_LEQUAL,
                                     GL_EQUAL,   GL_NOTEQUAL, GL_ALWAYS, GL_NEVER};
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filters[LIMN_MIP_NONE][s->mag_filter]);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filters[s->mip_filter][s->min_filter]);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, wraps[s->wrap_u]);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, wraps[s->wrap_v]);
    glTexParameteri(target, GL_TEXTURE_WRAP_R, wraps[s->wrap_w]);
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR,
                     (const float[]){s->border.r, s->border.g, s->border.b, s->border.a});
    glTexParameterf(target, GL_TEXTURE_LOD_BIAS, s->lod_bias);
    glTexParameterf(target, GL_TEXTURE_MIN_LOD, s->min_lod != 0 ? s->min_lod : -1000);
    glTexParameterf(target, GL_TEXTURE_MAX_LOD, s->max_lod != 0 ? s->max_lod : 1000);
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, shadow ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    glTexParameteri(target, GL_TEXTURE_COMPARE_FUNC, compares[s->compare]);
}

static void draw_opengl(const test_lookups *rows, limn_image *out) {
    const limn_pass_desc pass = {.color = out};
    const GLuint buffer = opengl_buffer(GL_UNIFORM_BUFFER, rows, sizeof *rows);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    opengl_begin(&pass);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    opengl_end(&pass);
    glDeleteBuffers(1, &buffer);
}

// Picks a level and a texel in it, as floats.
static void choose_texel(const test_texture *t, uint64_t *random, test_lookups *rows, int32_t i) {
    const uint32_t level = test_random(random) % t->levels;
    const int32_t sizes[3] = {t->sizes[level].width, t->sizes[level].height, t->sizes[level].layers};
    rows->lod[i] = (float)level;
    for (int32_t axis = 0; axis < 3; axis++) {
        rows->coords[axis][i] = (float)(test_random(random) % sizes[axis]);
    }
}

static limn_lookup choose_lookups(const glsl_lookup *kind, const test_texture *t, uint64_t *random,
                                  test_lookups *rows) {
    const int32_t shifted = (kind->options & OFFSET) != 0;
    const limn_lookup form = {.shadow = kind->options & SHADOW,
                              .projective = kind->options & PROJECTIVE,
                              .lod = kind->options & LOD ? &rows->lod : NULL,
                              .offset = {-3 * shifted, 2 * shifted, shifted}};
    const limn_lookup lookup = random_lookups(kind->type, form, random, rows);
    // A quad's differences are the derivatives only for small steps. A bias of 9 makes up for those.
    const float step = kind->options & BIAS ? 1.0F / 512 : 1;
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        for (int32_t row = 0; row < TEST_ROWS; row++) {
            rows->ddx[row][i] *= step;
            rows->ddy[row][i] *= step;
        }
        rows->bias[i] = kind->options & BIAS ? rows->bias[i] + 9 : 0;
        if (kind->options & FETCH) {
            choose_texel(t, random, rows, i);
        }
    }
    return lookup;
}

static limn_rgba ask_limn(const glsl_lookup *kind, const limn_texture *texture, const limn_sampler *sampler,
                          limn_lookup lookup, const test_lookups *rows, int32_t i, float lod_shift) {
    if (kind->options & FETCH) {
        return limn_texture_fetch_one(texture, (int32_t)rows->coords[0][i], (int32_t)rows->coords[1][i],
                                      (int32_t)rows->coords[2][i], (int32_t)rows->lod[i]);
    }
    limn_floats bias = {0};
    limn_floats rgba[4];
    bias[i] = rows->bias[i] + lod_shift;
    lookup.bias = &bias;
    limn_texture_sample(texture, sampler, &lookup, rgba);
    return (limn_rgba){rgba[0][i], rgba[1][i], rgba[2][i], rgba[3][i]};
}

static float distance(limn_rgba a, limn_rgba b) {
    return fmaxf(fmaxf(fabsf(a.r - b.r), fabsf(a.g - b.g)), fmaxf(fabsf(a.b - b.b), fabsf(a.a - b.a)));
}

// OpenGL leaves the level of detail's precision open. llvmpipe's logarithm is up to 0.043 too low, and a quad
// adds some error to the derivatives, so some level in that range must give its result.
static bool agrees(const glsl_lookup *kind, const limn_texture *texture, const limn_sampler *sampler,
                   limn_lookup lookup, const test_lookups *rows, int32_t i, limn_rgba theirs,
                   float tolerance) {
    const bool exact = kind->options & (LOD | FETCH);
    for (int32_t thousandths = exact ? 0 : -55; thousandths <= (exact ? 0 : 10); thousandths++) {
        const float shift = 0.001F * (float)thousandths;
        if (distance(theirs, ask_limn(kind, texture, sampler, lookup, rows, i, shift)) <= tolerance) {
            return true;
        }
    }
    return false;
}

enum {
    TEXTURES_EACH = 5,
    BATCHES_EACH = 16,
};

static texture_plan choose_plan(const glsl_lookup *kind, int32_t number, uint64_t *random) {
    static const limn_image_desc formats[] = {{.format = LIMN_FORMAT_R32F},
                                              {.format = LIMN_FORMAT_RGBA32F},
                                              {.format = LIMN_FORMAT_RGBA16, .linear = true},
                                              {.linear = true},
                                              {.linear = false}};
    texture_plan plan = {
        .type = kind->type, .image = formats[kind->options & SHADOW ? 0 : number % 5], .own_levels = true};
    plan.image.width = 1 + (int32_t)(test_random(random) % 32);
    plan.image.height = 1 + (int32_t)(test_random(random) % 32);
    plan.depth = kind->type == LIMN_TEXTURE_CUBE_ARRAY ? 2 : 1 + (int32_t)(test_random(random) % 8);
    return plan;
}

static int32_t count_differences(const glsl_lookup *kind, texture_plan plan, uint64_t *random) {
    test_texture t;
    random_texture(test_context(), plan, random, &t);
    const GLuint name = upload(&t, kind->options & SHADOW);
    limn_sampler sampler = random_sampler(random);
    sampler.lod_bias = roundf(sampler.lod_bias * 256) / 256; // as Mesa does
    if (plan.image.format == LIMN_FORMAT_R32F) { // OpenGL keeps only the channels that the texture has
        sampler.border = (limn_rgba){sampler.border.r, sampler.border.r, sampler.border.r, 1};
    }
    set_sampler(TYPES[kind->type].target, &sampler, kind->options & SHADOW);
    // llvmpipe filters bytes in fixed point, and approximates sRGB.
    const float tolerance = plan.image.format == LIMN_FORMAT_RGBA8 ? 2.0F / 255 : 0.001F;
    limn_image *out = test_image(test_context(), 2 * LIMN_BATCH, 2, LIMN_FORMAT_RGBA32F);
    int32_t differences = 0;
    for (int32_t batch = 0; batch < BATCHES_EACH; batch++) {
        test_lookups rows;
        const limn_lookup lookup = choose_lookups(kind, &t, random, &rows);
        draw_opengl(&rows, out);
        for (int32_t i = 0; i < LIMN_BATCH; i++) {
            differences += !agrees(kind, t.texture, &sampler, lookup, &rows, i, limn_image_get(out, 2 * i, 0),
                                   tolerance);
        }
    }
    limn_image_destroy(out);
    glDeleteTextures(1, &name);
    test_texture_free(&t);
    return differences;
}

Test(gl_textures, lookups_agree_with_llvmpipe) {
    opengl_start();
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    uint64_t random = 1;
    for (const glsl_lookup *kind = LOOKUPS; kind < LOOKUPS + sizeof LOOKUPS / sizeof *LOOKUPS; kind++) {
        use_program(kind);
        int32_t differences = 0;
        for (int32_t number = 0; number < TEXTURES_EACH; number++) {
            differences += count_differences(kind, choose_plan(kind, number, &random), &random);
        }
        // A few fall so near the edge of a texel or level that rounding decides.
        cr_expect_leq(differences, TEXTURES_EACH * BATCHES_EACH * LIMN_BATCH / 1000,
                      "%s, %s: %d lookups differ", TYPES[kind->type].name, kind->call, differences);
    }
}
