// limn info: what a model or scene holds.
#include "cli/commands.h"
#include "cli/json.h"

#include <limn/limn.h>

#include <inttypes.h>

typedef struct info_options {
    limn_load_desc load;
    bool json;
} info_options;

static const char *const TYPE_NAMES[] = {
    [LIMN_METALLIC_ROUGHNESS] = "metallic_roughness", [LIMN_CLASSIC] = "classic", [LIMN_UNLIT] = "unlit"};
static const char *const ALPHA_NAMES[] = {[LIMN_ALPHA_OPAQUE] = "opaque",
                                          [LIMN_ALPHA_MASK] = "mask",
                                          [LIMN_ALPHA_BLEND] = "blend",
                                          [LIMN_ALPHA_ADD] = "add"};

static bool has_bounds(const limn_scene_info *info) {
    return info->bounds.min.x <= info->bounds.max.x;
}

static void print_entry(uint32_t index, const char *name) {
    printf("  %u  ", index);
    print_safely(stdout, name[0] != '\0' ? name : "(no name)");
}

static void print_info(const limn_scene *scene, const limn_scene_info *info) {
    printf("triangles   %" PRIu64 "\nvertices    %" PRIu64 "\n", info->triangles, info->vertices);
    if (info->lines + info->points > 0) {
        printf("lines       %" PRIu64 "\npoints      %" PRIu64 "\n", info->lines, info->points);
    }
    printf("shapes      %u\n", info->shapes);
    if (has_bounds(info)) {
        const limn_vec3 low = info->bounds.min;
        const limn_vec3 high = info->bounds.max;
        printf("bounds      (%.7g, %.7g, %.7g) to (%.7g, %.7g, %.7g)\n", low.x, low.y, low.z, high.x, high.y,
               high.z);
        printf("size        %g x %g x %g\n", high.x - low.x, high.y - low.y, high.z - low.z);
    } else {
        printf("bounds      none\n");
    }
    printf("nodes       %u\nmeshes      %u\nimages      %u\nlights      %u\n", info->nodes, info->meshes,
           info->images, info->lights);
    printf("materials   %u\n", info->materials);
    for (uint32_t i = 0; i < info->materials; i++) {
        const limn_material *material = limn_scene_material(scene, i + 1);
        print_entry(i, material->name);
        printf("  [%s, %s]\n", TYPE_NAMES[material->type], ALPHA_NAMES[material->alpha_mode]);
    }
    printf("cameras     %u\n", info->cameras);
    for (uint32_t i = 0; i < info->cameras; i++) {
        print_entry(i, limn_scene_camera_name(scene, i));
        printf("\n");
    }
    printf("animations  %u\n", info->animations);
    for (uint32_t i = 0; i < info->animations; i++) {
        const limn_animation_info animation = limn_scene_animation(scene, i + 1);
        print_entry(i, animation.name);
        printf("  [%g s]\n", animation.duration);
    }
}

// Frees the array and gives NULL when memory runs out, so that the whole report fails.
static json_t *appended(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

static json_t *info_as_json(const limn_scene *scene, const limn_scene_info *info) {
    json_t *materials = json_array();
    for (uint32_t i = 0; i < info->materials; i++) {
        const limn_material *material = limn_scene_material(scene, i + 1);
        materials = appended(materials, json_pack("{so ss ss}", "name", json_from_text(material->name),
                                                  "type", TYPE_NAMES[material->type], "alpha_mode",
                                                  ALPHA_NAMES[material->alpha_mode]));
    }
    json_t *cameras = json_array();
    for (uint32_t i = 0; i < info->cameras; i++) {
        cameras =
            appended(cameras, json_pack("{so}", "name", json_from_text(limn_scene_camera_name(scene, i))));
    }
    json_t *animations = json_array();
    for (uint32_t i = 0; i < info->animations; i++) {
        const limn_animation_info animation = limn_scene_animation(scene, i + 1);
        animations = appended(animations, json_pack("{so sf}", "name", json_from_text(animation.name),
                                                    "duration", animation.duration));
    }
    const limn_vec3 low = info->bounds.min;
    const limn_vec3 high = info->bounds.max;
    json_t *bounds = has_bounds(info) ? json_pack("{s[fff] s[fff]}", "min", low.x, low.y, low.z, "max",
                                                  high.x, high.y, high.z)
                                      : json_null();
    return json_pack("{sI sI sI sI sI so sI sI sI sI so so so}", "triangles", (json_int_t)info->triangles,
                     "lines", (json_int_t)info->lines, "points", (json_int_t)info->points, "vertices",
                     (json_int_t)info->vertices, "shapes", (json_int_t)info->shapes, "bounds", bounds,
                     "nodes", (json_int_t)info->nodes, "meshes", (json_int_t)info->meshes, "images",
                     (json_int_t)info->images, "lights", (json_int_t)info->lights, "materials", materials,
                     "cameras", cameras, "animations", animations);
}

static bool describe_file(const char *path, const info_options *options, limn_error *error) {
    limn_context *context = limn_context_create(&(limn_context_desc){.warn = warning_hook}, error);
    limn_scene *scene = context != NULL ? limn_scene_load(context, path, &options->load, error) : NULL;
    bool ok = scene != NULL;
    if (ok) {
        const limn_scene_info info = limn_scene_describe(scene);
        if (options->json) {
            ok = json_write_report(info_as_json(scene, &info), "-", error);
        } else {
            print_info(scene, &info);
        }
    }
    limn_scene_destroy(scene);
    limn_context_destroy(context);
    return ok;
}

static const option INFO_OPTIONS[] = {
    {"json", NULL, parse_switch, offsetof(info_options, json), .help = "print JSON"},
    {"scene", "NAME", parse_text, offsetof(info_options, load.scene),
     .help = "a glTF scene, by name or number from 0"},
    {"variant", "NAME", parse_text, offsetof(info_options, load.variant),
     .help = "a glTF material variant, by name or number from 0"},
    {"confine", "DIR", parse_folder, offsetof(info_options, load.confine),
     .help = "read no file outside DIR"},
    {0},
};

static int run_info(arguments *line) {
    info_options options = {.load.skip_images = true};
    limn_error error;
    if (!options_parse(INFO_OPTIONS, line, &options, &error)) {
        return report_error(NULL, &error);
    }
    if (line->help) {
        return command_print_help(&INFO_COMMAND);
    }
    if (line->count != 1) {
        describe_error(&error, "info takes one model or scene, but was given %d; try 'limn info --help'",
                       line->count);
        return report_error(NULL, &error);
    }
    return describe_file(line->words[0], &options, &error) ? EXIT_DONE : report_error(NULL, &error);
}

const command INFO_COMMAND = {
    .name = "info",
    .operands = "INPUT",
    .summary = "List a file's geometry, bounds, materials, cameras and animations",
    .examples = "  limn info model.glb\n"
                "  limn info scene.json --json | jq .shapes\n",
    .options = INFO_OPTIONS,
    .run = run_info,
};
