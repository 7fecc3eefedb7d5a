#include "conformance/twin_shaders.h"

#include <stdio.h>

static const char VERTEX_SHADER[] =
    "layout(location = 0) in vec4 position;\n"
    "layout(location = 1) in vec4 given_color;\n"
    "layout(location = 2) in vec3 extras;\n"
    "layout(location = 3) in vec2 shift;\n"
    "layout(location = 0) QUALIFIERS out vec4 color;\n"
    "void main() {\n"
    "    gl_Position = position + vec4(shift * position.w, 0, 0);\n"
    "    color = OUTPUT == 1 ? vec4(given_color.rg, gl_VertexID, gl_InstanceID) : given_color;\n"
    "    gl_PointSize = extras.z;\n"
    "#if CLIPS\n"
    "    gl_ClipDistance[0] = extras.x;\n"
    "    gl_ClipDistance[1] = extras.y;\n"
    "#endif\n"
    "}\n";

static void shade_vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    for (int32_t c = 0; c < 4; c++) {
        out->position[c] = in->attributes[0][c] + (c < 2 ? in->attributes[3][c] * in->attributes[0][3] : 0);
        out->varyings[c] = in->attributes[1][c];
    }
    if (*(const twin_output *)uniforms == SHOW_NUMBERS) {
        out->varyings[2] = (float)in->index;
        out->varyings[3] = (float)in->instance;
    }
    out->varyings[4] = in->attributes[2][0];
    out->varyings[5] = in->attributes[2][1];
    out->point_size = in->attributes[2][2];
}

static const char CONTROL_SHADER[] =
    "layout(vertices = 3) out;\n"
    "layout(location = 0) in vec4 colors[];\n"
    "patch out float value;\n"
    "void main() {\n"
    "    gl_out[gl_InvocationID].gl_Position = gl_in[2 - gl_InvocationID].gl_Position;\n"
    "    for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = colors[3][i];\n"
    "    for (int i = 0; i < 2; i++) gl_TessLevelInner[i] = colors[4][i];\n"
    "    value = colors[4].a;\n"
    "}\n";

static void control_patch(const void *uniforms, limn_patch *patch) {
    (void)uniforms;
    const limn_vertex first = patch->vertices[0];
    patch->vertices[0] = patch->vertices[2];
    patch->vertices[2] = first;
    memcpy(patch->outer, patch->vertices[3].varyings, sizeof patch->outer);
    memcpy(patch->inner, patch->vertices[4].varyings, sizeof patch->inner);
    patch->values[0] = patch->vertices[4].varyings[3];
    patch->vertex_count = 3;
}

static const char EVALUATION_SHADER[] =
    "layout(TESSELLATION) in;\n"
    "layout(location = 0) QUALIFIERS out vec4 color;\n"
    "#if CONTROLS\n"
    "patch in float value;\n"
    "#else\n"
    "const float value = 0;\n"
    "#endif\n"
    "void main() {\n"
    "    vec4 origin = gl_in[0].gl_Position;\n"
    "    gl_Position = origin + gl_TessCoord.x * (gl_in[1].gl_Position - origin)\n"
    "                         + gl_TessCoord.y * (gl_in[2].gl_Position - origin);\n"
    "    gl_PointSize = 2;\n"
    "    color = vec4(gl_TessCoord, gl_PrimitiveID + value);\n"
    "}\n";

static void evaluate_patch(const void *uniforms, const limn_patch *patch, limn_vertex_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        for (int32_t c = 0; c < 4; c++) {
            const float origin = patch->vertices[0].position[c];
            batch->position[c][i] = origin +
                                    batch->attributes[0][0][i] * (patch->vertices[1].position[c] - origin) +
                                    batch->attributes[0][1][i] * (patch->vertices[2].position[c] - origin);
            batch->varyings[c][i] =
                c < 3 ? batch->attributes[0][c][i] : (float)patch->primitive + patch->values[0];
        }
        batch->varyings[4][i] = batch->varyings[5][i] = 0;
        batch->point_size[i] = 2;
    }
}

static const char GEOMETRY_SHADER[] =
    "layout(GEOMETRY_INPUT) in;\n"
    "layout(GEOMETRY_OUTPUT, max_vertices = 14) out;\n"
    "layout(location = 0) QUALIFIERS in vec4 colors[];\n"
    "layout(location = 0) QUALIFIERS out vec4 color;\n"
    "void emit(vec4 position, vec4 given_color) {\n"
    "    gl_Position = position;\n"
    "    gl_PointSize = 2;\n"
    "    gl_PrimitiveID = gl_PrimitiveIDIn;\n"
    "    color = vec4(given_color.rgb, gl_PrimitiveIDIn);\n"
    "    EmitVertex();\n"
    "}\n"
    "void main() {\n"
    "    for (int i = 0; i < gl_in.length(); i++) emit(gl_in[i].gl_Position, colors[i]);\n"
    "    emit(vec4(0, 0, 0.5, 1), vec4(0));\n"
    "    EndPrimitive();\n"
    "    for (int i = gl_in.length() - 1; i >= 0; i--) emit(gl_in[i].gl_Position, colors[i]);\n"
    "}\n";

static void emit(const limn_primitive *in, limn_vertex vertex, limn_primitive_stream *out) {
    vertex.point_size = 2;
    vertex.varyings[3] = (float)in->primitive;
    limn_emit_vertex(out, &vertex);
}

static void shade_primitive(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    (void)uniforms;
    for (int32_t i = 0; i < in->vertex_count; i++) {
        emit(in, *in->vertices[i], out);
    }
    emit(in, (limn_vertex){.position = {0, 0, 0.5F, 1}}, out);
    limn_end_strip(out);
    for (int32_t i = in->vertex_count - 1; i >= 0; i--) {
        emit(in, *in->vertices[i], out);
    }
}

static const char FRAGMENT_SHADER[] =
    "layout(location = 0) QUALIFIERS in vec4 color;\n"
    "layout(location = 0) out vec4 first;\n"
    "#if DUAL_SOURCE\n"
    "layout(location = 0, index = 1) out vec4 others[1];\n"
    "#else\n"
    "layout(location = 1) out vec4 others[3];\n"
    "#endif\n"
    "void main() {\n"
    "    vec4 shown = color;\n"
    "    if (OUTPUT == 2) shown = gl_FragCoord;\n"
    "    if (OUTPUT == 3) shown = vec4(color.r, gl_FrontFacing, gl_PrimitiveID, 1);\n"
    "    if (OUTPUT == 4) shown = vec4(gl_PointCoord, color.ba);\n"
    "    if (OUTPUT == 5) shown = vec4(dFdxFine(color.rg), dFdyFine(color.rg));\n"
    "    first = shown;\n"
    "    for (int i = 0; i < others.length(); i++) others[i] = shown = shown.gbar;\n"
    "#if WRITES_DEPTH\n"
    "    gl_FragDepth = color.g;\n"
    "#endif\n"
    "    if (DISCARDS != 0 && color.r < 0.25) discard;\n"
    "}\n";

static limn_rgba shown_by(twin_output output, const limn_fragment *in) {
    const float *color = in->varyings;
    switch (output) {
    case SHOW_POSITION:
        return (limn_rgba){in->position[0], in->position[1], in->position[2], in->position[3]};
    case SHOW_PRIMITIVE:
        return (limn_rgba){color[0], in->front_facing, (float)in->primitive, 1};
    case SHOW_POINT_COORD:
        return (limn_rgba){in->point_coord[0], in->point_coord[1], color[2], color[3]};
    case SHOW_DERIVATIVES:
        return (limn_rgba){in->ddx[0], in->ddx[1], in->ddy[0], in->ddy[1]};
    default:
        return (limn_rgba){color[0], color[1], color[2], color[3]};
    }
}

static limn_rgba shade_fragment(const void *uniforms, limn_fragment *fragment) {
    const limn_rgba first = shown_by(*(const twin_output *)uniforms, fragment);
    limn_rgba shown = first;
    for (int32_t i = 0; i < LIMN_MAX_TARGETS - 1; i++) {
        fragment->extra_colors[i] = shown = (limn_rgba){shown.g, shown.b, shown.a, shown.r};
    }
    fragment->depth = fragment->varyings[1];
    fragment->discard = fragment->varyings[0] < 0.25F;
    return first;
}

limn_draw_desc twin_draw(const twin_vertex *vertices, uint32_t count, twin_output output) {
    static const twin_output outputs[] = {SHOW_COLOR,     SHOW_NUMBERS,     SHOW_POSITION,
                                          SHOW_PRIMITIVE, SHOW_POINT_COORD, SHOW_DERIVATIVES};
    return (limn_draw_desc){
        .program = {.plain_vertex = shade_vertex,
                    .plain_fragment = shade_fragment,
                    .varying_count = 6,
                    .derivative_mask = output == SHOW_DERIVATIVES ? COLOR_VARYINGS : 0,
                    .reads_position = output == SHOW_POSITION,
                    .reads_primitive = output == SHOW_PRIMITIVE},
        .uniforms = &outputs[output],
        .vertex_count = count,
        .attributes = {{vertices->position, 4, .stride = sizeof *vertices},
                       {vertices->color, 4, .stride = sizeof *vertices},
                       {vertices->clip_distances, 3, .stride = sizeof *vertices}},
    };
}

void twin_tessellate(limn_draw_desc *draw, limn_domain domain, limn_spacing spacing, bool with_control) {
    draw->topology = LIMN_PATCHES;
    draw->patch_vertices = with_control ? 5 : 3;
    draw->program.tessellation = (limn_tessellation){.control = with_control ? control_patch : NULL,
                                                     .evaluation = evaluate_patch,
                                                     .domain = domain,
                                                     .spacing = spacing};
}

void twin_add_geometry_shader(limn_draw_desc *draw, limn_primitive_type output) {
    draw->program.geometry = shade_primitive;
    draw->program.geometry_output = output;
}

static const char *geometry_input(const limn_draw_desc *draw) {
    static const char *const inputs[] = {"triangles",
                                         "triangles",
                                         "triangles",
                                         "points",
                                         "lines",
                                         "lines",
                                         "lines",
                                         "lines_adjacency",
                                         "lines_adjacency",
                                         "triangles_adjacency",
                                         "triangles_adjacency",
                                         "triangles"};
    const limn_tessellation *tessellation = &draw->program.tessellation;
    if (draw->program.geometry == NULL || tessellation->points) {
        return "points";
    }
    return tessellation->domain == LIMN_DOMAIN_ISOLINES ? "lines" : inputs[draw->topology];
}

static bool uses_second_source(limn_blend_rule rule) {
    return (rule.src >= LIMN_FACTOR_SRC1_COLOR && rule.src <= LIMN_FACTOR_ONE_MINUS_SRC1_ALPHA) ||
           (rule.dst >= LIMN_FACTOR_SRC1_COLOR && rule.dst <= LIMN_FACTOR_ONE_MINUS_SRC1_ALPHA);
}

typedef struct variant {
    char macros[500];
    GLuint program;
} variant;

static variant variant_of(const limn_draw_desc *draw) {
    static const char *const domains[] = {"triangles", "quads", "isolines"};
    static const char *const spacings[] = {"equal", "fractional_even", "fractional_odd"};
    static const char *const strips[] = {"triangle_strip", "line_strip", "points"};
    const limn_program *program = &draw->program;
    const limn_tessellation *tessellation = &program->tessellation;
    variant made = {0};
    (void)snprintf(
        made.macros, sizeof made.macros,
        "// stages %d %d %d\n"
        "#define OUTPUT %d\n#define QUALIFIERS %s %s %s\n#define CLIPS %d\n#define CONTROLS %d\n"
        "#define TESSELLATION %s, %s_spacing, %s %s\n#define GEOMETRY_INPUT %s\n#define GEOMETRY_OUTPUT %s\n"
        "#define DUAL_SOURCE %d\n#define WRITES_DEPTH %d\n#define DISCARDS %d\n",
        tessellation->evaluation != NULL, program->geometry != NULL, draw->feedback.data != NULL,
        *(const twin_output *)draw->uniforms, program->flat_mask != 0 ? "flat" : "",
        program->noperspective_mask != 0 ? "noperspective" : "",
        program->centroid_mask != 0 ? "centroid" : "", program->clip_distance_mask != 0,
        tessellation->control != NULL, domains[tessellation->domain], spacings[tessellation->spacing],
        tessellation->clockwise ? "cw" : "ccw", tessellation->points ? ", point_mode" : "",
        geometry_input(draw), strips[program->geometry_output],
        uses_second_source(draw->blend.color) || uses_second_source(draw->blend.alpha), program->writes_depth,
        program->discards);
    return made;
}

void twin_use_program(const limn_draw_desc *draw) {
    // Compiling takes most of the tests' time, so programs are kept.
    static variant known[100];
    static size_t known_count;
    variant wanted = variant_of(draw);
    for (size_t i = 0; i < known_count; i++) {
        if (strcmp(known[i].macros, wanted.macros) == 0) {
            glUseProgram(known[i].program);
            return;
        }
    }
    const limn_program *program = &draw->program;
    wanted.program = opengl_program(&(opengl_shaders){
        .common = wanted.macros,
        .vertex = VERTEX_SHADER,
        .control = program->tessellation.control != NULL ? CONTROL_SHADER : NULL,
        .evaluation = program->tessellation.evaluation != NULL ? EVALUATION_SHADER : NULL,
        .geometry = program->geometry != NULL ? GEOMETRY_SHADER : NULL,
        .fragment = FRAGMENT_SHADER,
        .captured = (const char *const[]){"gl_Position", "color"},
        .captured_count = draw->feedback.data != NULL ? 2 : 0,
    });
    if (known_count < sizeof known / sizeof *known) {
        known[known_count++] = wanted;
    }
}
