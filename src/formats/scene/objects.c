// The hierarchy of objects: groups, shapes, solids, meshes, models and instances.
#include "formats/scene/reader.h"

#include "scene/particles.h"

// The shapes have the numbers of limn_shape_type, and the operations the order of limn_csg.
typedef enum object_type {
    OBJECT_GROUP,
    OBJECT_UNION = LIMN_SHAPE_TORUS + 1,
    OBJECT_INTERSECTION,
    OBJECT_DIFFERENCE,
    OBJECT_MESH,
    OBJECT_MODEL,
    OBJECT_INSTANCE,
    OBJECT_FORM, // the first of them, in the order of limn_form_type
    OBJECT_PARTICLES = OBJECT_FORM + LIMN_FORM_TERRAIN + 1,
} object_type;

static const char *const OBJECT_TYPES[] = {
    "group",    "sphere", "plane",          "rectangle",  "disc",         "box",
    "cylinder", "cone",   "torus",          "union",      "intersection", "difference",
    "mesh",     "model",  "instance",       "curve",      "lathe",        "extrusion",
    "patch",    "coons",  "superellipsoid", "polyhedron", "terrain",      "particles",
    NULL};

typedef struct object_fields {
    limn_node_desc node;
    limn_vec3 position, rotation, scale;
    group_contents contents;
    shape_measures measures;
    mesh_arrays arrays;
    form_fields form;
    part_id placed; // by a model or an instance
    limn_instance_desc style;
    limn_emitter_desc emitter;
} object_fields;

static void value_group(const member *from, void *field) {
    const json_t *source = member_look_up(from, "groups");
    const char *name = json_string_value(from->value);
    const part_id *known =
        source != NULL ? reader_slot(from->reader, &from->reader->groups, name, source) : NULL;
    if (known != NULL && *known == PART_UNFINISHED) {
        member_fail(from, "the group \"%.80s\" would contain itself", name);
    } else if (known != NULL) {
        *(part_id *)field = group_read_named(from->reader, name, source);
    }
}

// For text that must outlast its document.
static void value_kept_text(const member *from, void *field) {
    const char **text = field;
    value_text(from, field);
    *text = scene_keep_name(from->reader->file->scene, *text, from->json->error);
    if (*text == NULL) {
        member_blame(from);
    }
}

static void value_operands(const member *from, void *field) {
    value_list(from, field);
    if (json_array_size(from->value) == 0) {
        member_fail(from, "needs at least one object");
    }
}

// A colour for a limn_rgba, whose alpha has a key of its own.
static void value_tint(const member *from, void *field) {
    limn_rgba *tint = field;
    const limn_rgb color = member_color(from, from->value);
    *tint = (limn_rgba){color.r, color.g, color.b, tint->a};
}

#define FIELD(name) .offset = offsetof(object_fields, name)
#define SHAPE(name) TYPE(LIMN_SHAPE_##name)
#define GROUP TYPE(OBJECT_GROUP)
#define MESH TYPE(OBJECT_MESH)
#define PARTICLES TYPE(OBJECT_PARTICLES)
#define MODEL TYPE(OBJECT_MODEL)
#define OPERATIONS (TYPE(OBJECT_UNION) | TYPE(OBJECT_INTERSECTION) | TYPE(OBJECT_DIFFERENCE))
#define TUBES (SHAPE(CYLINDER) | SHAPE(CONE))
#define FLATS (SHAPE(PLANE) | SHAPE(SQUARE) | SHAPE(DISC))
#define ROUND (SHAPE(SPHERE) | SHAPE(DISC) | TUBES | SHAPE(TORUS))
#define FORM(name) TYPE(OBJECT_FORM + LIMN_FORM_##name)
#define SWEEPS (FORM(CURVE) | FORM(LATHE) | FORM(EXTRUSION))
#define NETS (SWEEPS | FORM(PATCH))
static const scene_key OBJECT_KEYS[] = {
    {.name = "type"},
    {"name", value_text, FIELD(node.name)},
    {"material", value_material, FIELD(node.material)},
    {"position", value_vector, FIELD(position), ANY_NUMBER},
    {"rotation", value_vector, FIELD(rotation), ANY_NUMBER},
    {"scale", value_factors, FIELD(scale), ANY_NUMBER},
    {"matrix", value_matrix, FIELD(node.transform), ANY_NUMBER,
     .excludes = {"position", "rotation", "scale"}},
    {"animate", .excludes = {"matrix"}},

    {"radius", value_double, FIELD(measures.radius), ROUND, POSITIVE},
    {"top_radius", value_double, FIELD(measures.top_radius), SHAPE(CONE), NOT_NEGATIVE},
    {"tube_radius", value_double, FIELD(measures.tube_radius), SHAPE(TORUS), POSITIVE},
    {"height", value_double, FIELD(measures.height), TUBES, POSITIVE, .excludes = {"from", "to"}},
    {"size", value_factors, FIELD(measures.size), SHAPE(BOX), POSITIVE, .excludes = {"from", "to"}},
    {"size", value_pair, FIELD(measures.sides), SHAPE(SQUARE), POSITIVE},
    {"from", value_vector, FIELD(measures.from), TUBES | SHAPE(BOX), ANY_NUMBER},
    {"to", value_vector, FIELD(measures.to), TUBES | SHAPE(BOX), ANY_NUMBER},
    {"normal", value_direction, FIELD(measures.axis), FLATS, ANY_NUMBER},
    {"open", value_bool, FIELD(node.shape.open), TUBES},

    {"objects", value_list, FIELD(contents.objects), GROUP},
    {"camera", value_object, FIELD(contents.camera), GROUP},
    {"cameras", value_list, FIELD(contents.cameras), GROUP},
    {"lights", value_list, FIELD(contents.lights), GROUP},
    {"objects", value_operands, FIELD(contents.objects), OPERATIONS, .required = ALL_TYPES},
    {"group", value_group, FIELD(placed), TYPE(OBJECT_INSTANCE), .required = ALL_TYPES},

    {"positions", value_vertex_vectors, FIELD(arrays.positions), MESH, ANY_NUMBER, .required = ALL_TYPES},
    {"triangles", value_triangles, FIELD(arrays.indices), MESH, ANY_NUMBER},
    {"normals", value_vertex_vectors, FIELD(arrays.normals), MESH, ANY_NUMBER},
    {"uvs", value_vertex_pairs, FIELD(arrays.uvs), MESH, ANY_NUMBER},
    {"colors", value_vertex_colors, FIELD(arrays.colors), MESH},
    {"morph_positions", value_morphs, FIELD(arrays.morph_positions), MESH, ANY_NUMBER},
    {"morph_normals", value_morphs, FIELD(arrays.morph_normals), MESH, ANY_NUMBER},
    {"weights", value_weights, FIELD(arrays.weights), MESH, ANY_NUMBER},
    {"joints", value_joints, FIELD(arrays.joints), .types = MESH},
    {"joint_weights", value_joint_weights, FIELD(arrays.joint_weights), MESH, NOT_NEGATIVE},

    {"points", value_points, FIELD(form.points), NETS, ANY_NUMBER, .required = ALL_TYPES},
    {"borders", value_borders, FIELD(form.points), FORM(COONS), ANY_NUMBER, .required = ALL_TYPES},
    {"basis", value_choice, FIELD(form.basis), NETS | FORM(COONS), .choices = CURVE_BASES},
    {"degree", value_integer, FIELD(form.degree), NETS | FORM(COONS), .low = 1, .high = LIMN_MAX_DEGREE},
    {"degrees", value_pair, FIELD(form.degrees), FORM(PATCH), .low = 1, .high = LIMN_MAX_DEGREE,
     .excludes = {"degree"}},
    {"point_weights", value_numbers, FIELD(form.weights), NETS, POSITIVE},
    {"knots", value_numbers, FIELD(form.knots[0]), NETS, ANY_NUMBER},
    {"row_knots", value_numbers, FIELD(form.knots[1]), FORM(PATCH), ANY_NUMBER},
    {"tangents", value_points, FIELD(form.tangents), SWEEPS, ANY_NUMBER},
    {"grid", value_pair, FIELD(form.grid), FORM(PATCH), .low = 2, .high = LIMN_MAX_FORM_VERTICES},
    {"patches", value_patch_indices, FIELD(form.desc.patches), .types = FORM(PATCH)},
    {"tolerance", value_double, FIELD(form.desc.tolerance), NETS | FORM(COONS) | FORM(SUPERELLIPSOID),
     POSITIVE},
    {"radius", value_double, FIELD(form.desc.radius), FORM(CURVE), POSITIVE},
    {"depth", value_double, FIELD(form.desc.depth), FORM(EXTRUSION), POSITIVE},
    {"open", value_bool, FIELD(form.desc.open), .types = FORM(CURVE) | FORM(EXTRUSION)},
    {"exponents", value_pair, FIELD(form.desc.exponents), FORM(SUPERELLIPSOID), .low = 0.05, .high = 4},
    {"faces", value_integer, FIELD(form.desc.faces), FORM(POLYHEDRON), .low = 4, .high = 20,
     .required = ALL_TYPES},
    {"heights", value_heights, FIELD(form.desc.terrain), FORM(TERRAIN), ANY_NUMBER,
     .excludes = {"height_map"}},
    {"height_map", value_height_map, FIELD(form.height_map), .types = FORM(TERRAIN)},
    {"size", value_factors, FIELD(form.desc.terrain.size), FORM(TERRAIN), POSITIVE},

    {"count", value_integer, FIELD(emitter.count), PARTICLES, .low = 1, .high = LIMN_MAX_PARTICLES},
    {"seed", value_integer, FIELD(emitter.seed), PARTICLES, .low = 0, .high = INT32_MAX},
    {"lifetime", value_double, FIELD(emitter.lifetime), PARTICLES, POSITIVE},
    {"burst", value_bool, FIELD(emitter.burst), .types = PARTICLES},
    {"source_radius", value_double, FIELD(emitter.source_radius), PARTICLES, NOT_NEGATIVE},
    {"velocity", value_vector, FIELD(emitter.velocity), PARTICLES, ANY_NUMBER},
    {"spread", value_double, FIELD(emitter.spread), PARTICLES, NOT_NEGATIVE},
    {"gravity", value_vector, FIELD(emitter.gravity), PARTICLES, ANY_NUMBER},
    {"start_size", value_double, FIELD(emitter.sizes[0]), PARTICLES, POSITIVE},
    {"end_size", value_double, FIELD(emitter.sizes[1]), PARTICLES, NOT_NEGATIVE},
    {"start_color", value_tint, FIELD(emitter.colors[0]), .types = PARTICLES},
    {"end_color", value_tint, FIELD(emitter.colors[1]), .types = PARTICLES},
    {"start_opacity", value_float, FIELD(emitter.colors[0].a), PARTICLES, FRACTION},
    {"end_opacity", value_float, FIELD(emitter.colors[1].a), PARTICLES, FRACTION},
    {"columns", value_integer, FIELD(emitter.columns), PARTICLES, .low = 1, .high = MAX_ATLAS_SIDE},
    {"rows", value_integer, FIELD(emitter.rows), PARTICLES, .low = 1, .high = MAX_ATLAS_SIDE},

    {"file", value_model, FIELD(placed), MODEL, .required = ALL_TYPES},
    {"keep_cameras", value_negated, FIELD(style.no_cameras), MODEL},
    {"keep_lights", value_negated, FIELD(style.no_lights), MODEL},
    {"animation", value_kept_text, FIELD(style.animation), .types = MODEL | TYPE(OBJECT_INSTANCE)},
};
#undef FIELD
const scene_section OBJECT_SECTION = {"object", OBJECT_TYPES, OBJECT_KEYS, COUNT_OF(OBJECT_KEYS)};

// Scales, turns about X, Y and Z in that order, and moves.
static limn_mat4 compose_transform(const object_fields *fields) {
    const double degrees[3] = {fields->rotation.x, fields->rotation.y, fields->rotation.z};
    limn_mat4 transform = limn_mat4_scaling(fields->scale);
    for (int32_t axis = 0; axis < 3; axis++) {
        const limn_vec3 around = {axis == 0, axis == 1, axis == 2};
        transform = limn_mat4_multiply(limn_mat4_rotation(around, degrees[axis] / 180 * LIMN_PI), transform);
    }
    return limn_mat4_multiply(limn_mat4_translation(fields->position), transform);
}

// The same in parts, since a matrix does not tell which axis a negative scale was on.
static limn_pose compose_pose(const object_fields *fields) {
    const limn_mat4 turn =
        compose_transform(&(object_fields){.rotation = fields->rotation, .scale = {1, 1, 1}});
    return (limn_pose){fields->position, pose_from_matrix(&turn).rotation, fields->scale};
}

static part_id *allocate_children(scene_reader *reader, plan_part *part, size_t count) {
    const model_file *file = reader->file;
    part_id *children =
        arena_allocate(file->context, &reader->plan->memory, (count + 1) * sizeof *children, file->error);
    if (children == NULL) {
        json_blame(&reader->json, part->source, NULL);
    }
    part->children = children;
    part->child_count = count;
    return children;
}

bool part_wrap(scene_reader *reader, plan_part *outer, const plan_part *inner) {
    part_id *child = allocate_children(reader, outer, 1);
    return child != NULL && (*child = reader_add_part(reader, inner)) != 0;
}

static limn_id emitter_add(scene_reader *reader, const json_t *source, limn_emitter_desc emitter) {
    enum {
        PARTICLE_SIZE = 168 // four vertices and two triangles
    };
    if (!json_has(source, "end_size")) {
        emitter.sizes[1] = emitter.sizes[0];
    }
    if (!json_has(source, "end_color")) {
        const limn_rgba start = emitter.colors[0];
        emitter.colors[1] = (limn_rgba){start.r, start.g, start.b, emitter.colors[1].a};
    }
    const model_file *file = reader->file;
    const limn_id id = !rehearsal_spend(file, (uint64_t)emitter.count * PARTICLE_SIZE) ? 0
                       : is_rehearsed(file) ? rehearsal_add_mesh(file, 2 * emitter.count, &emitter)
                                            : limn_scene_add_emitter(file->scene, &emitter, file->error);
    return id != 0 ? id : json_blame(&reader->json, source, NULL);
}

// Gives the part what its type stands for.
static bool fill_part(scene_reader *reader, int32_t type, const object_fields *fields, plan_part *part) {
    limn_node_desc *node = &part->node;
    if (type == OBJECT_MODEL || type == OBJECT_INSTANCE) {
        part->places_file = type == OBJECT_MODEL;
        part->style = fields->style;
        part->style.material = part->places_file ? node->material : 0;
        part_id *child = allocate_children(reader, part, 1);
        return child != NULL && (*child = fields->placed) != 0;
    }
    if (type >= OBJECT_FORM && type <= OBJECT_FORM + LIMN_FORM_TERRAIN) {
        node->mesh = form_add(reader, part->source, (limn_form_type)(type - OBJECT_FORM), &fields->form);
        return node->mesh != 0;
    }
    if (type == OBJECT_PARTICLES) {
        node->mesh = emitter_add(reader, part->source, fields->emitter);
        return node->mesh != 0;
    }
    if (type == OBJECT_MESH) {
        node->mesh = mesh_add(reader, part->source, &fields->arrays);
        part->joints = fields->arrays.joints;
        return node->mesh != 0;
    }
    if (type == OBJECT_GROUP || (TYPE(type) & OPERATIONS) != 0) {
        node->operation =
            type == OBJECT_GROUP ? LIMN_CSG_NONE : (limn_csg)(LIMN_CSG_UNION + type - OBJECT_UNION);
        return group_read_contents(reader, &fields->contents, part);
    }
    limn_mat4 fit;
    node->shape.type = (limn_shape_type)type;
    if (!shape_fit(&reader->json, part->source, fields->measures, &node->shape, &fit)) {
        return false;
    }
    // Keys replace parts of the transform, so the measures need a node of their own.
    if (part->channels != NULL) {
        const plan_part shape = {.source = part->source, .node = {.shape = node->shape, .transform = fit}};
        node->shape = (limn_shape){0};
        return part_wrap(reader, part, &shape);
    }
    node->transform = limn_mat4_multiply(node->transform, fit);
    return true;
}

static part_id object_read_unguarded(scene_reader *reader, const json_t *source) {
    const int32_t type = section_type_of(reader, &OBJECT_SECTION, source);
    object_fields fields = {
        .scale = {1, 1, 1},
        .measures = {.radius = 1, .height = 2, .size = {2, 2, 2}, .sides = {2, 2}, .axis = {0, 1, 0}},
        .form = {.grid = {4, 4}, .desc = {.terrain.size = {2, 1, 2}}},
        .emitter = {.count = 100, .sizes = {0.1}, .colors = {{1, 1, 1, 1}, {1, 1, 1, 1}}},
        .style.no_cameras = type == OBJECT_MODEL,
    };
    if (!section_read(reader, &OBJECT_SECTION, source, &fields)) {
        return 0;
    }
    // Far more likely a shape that has lost its type than a group that is meant to be empty.
    const group_contents *held = &fields.contents;
    if (!json_has(source, "type") && held->objects == NULL && held->lights == NULL && held->camera == NULL &&
        held->cameras == NULL) {
        return json_fail(&reader->json, source, "type",
                         "is missing, and there are no \"objects\" to make this a group");
    }
    plan_part part = {.source = source, .node = fields.node};
    part.node.transform = json_has(source, "matrix") ? fields.node.transform : compose_transform(&fields);
    if (!motion_read(reader, &(motion_rules){.morph_count = morph_count_of(source)}, &part)) {
        return 0;
    }
    if (part.channels != NULL) {
        part.node.pose = compose_pose(&fields);
    }
    return fill_part(reader, type, &fields, &part) ? reader_add_part(reader, &part) : 0;
}

// Objects, groups and files hold one another, and every such path of calls comes through here.
static part_id object_read(scene_reader *reader, const json_t *source) {
    scene_plan *plan = reader->plan;
    const part_id part = plan_check_depth(++plan->depth, reader->file->error)
                             ? object_read_unguarded(reader, source)
                             : json_blame(&reader->json, source, NULL);
    plan->depth--;
    return part;
}

part_id group_read_named(scene_reader *reader, const char *name, const json_t *source) {
    part_id *known = reader_slot(reader, &reader->groups, name, source);
    if (known == NULL || *known != 0) {
        return known != NULL ? *known : 0;
    }
    *known = PART_UNFINISHED;
    const part_id part = object_read(reader, source);
    known = part != 0 ? reader_slot(reader, &reader->groups, name, source) : NULL; // the table may have moved
    return known != NULL ? (*known = part) : 0;
}

bool group_read_contents(scene_reader *reader, const group_contents *contents, plan_part *part) {
    const struct {
        const json_t *items;
        part_id (*read)(scene_reader *reader, const json_t *source);
    } lists[] = {
        {contents->cameras, camera_read}, {contents->lights, light_read}, {contents->objects, object_read}};
    size_t count = contents->camera != NULL;
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        count += json_array_size(lists[i].items);
    }
    part_id *next = allocate_children(reader, part, count);
    if (next == NULL) {
        return false;
    }
    if (contents->camera != NULL) {
        *next++ = camera_read(reader, contents->camera);
    }
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (size_t k = 0; !reader->json.failed && k < json_array_size(lists[i].items); k++) {
            *next++ = lists[i].read(reader, json_array_get(lists[i].items, k));
        }
    }
    return !reader->json.failed;
}
