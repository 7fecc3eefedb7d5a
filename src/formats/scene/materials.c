// Materials: named, written in place, or just a colour.
#include "formats/scene/reader.h"

#include "base/numbers.h"

typedef struct material_fields {
    limn_material desc;
    limn_rgb color, absorption_color;
    float emissive_strength;
    double absorption_distance, crease_degrees;
} material_fields;

#define FIELD(name) .offset = offsetof(material_fields, name)
#define METAL TYPE(LIMN_METALLIC_ROUGHNESS)
#define CLASSIC TYPE(LIMN_CLASSIC)
#define LIT (METAL | CLASSIC)
static const char *const ALPHA_MODES[] = {"opaque", "mask", "blend", "add", NULL};
static const char *const HIGHLIGHTS[] = {"blinn", "phong", NULL};
static const scene_key MATERIAL_KEYS[] = {
    {.name = "type"},
    {"color", value_color, FIELD(color)},
    {"color_map", value_texture, FIELD(desc.maps[LIMN_MAP_COLOR])},
    {"opacity", value_float, FIELD(desc.color.a), FRACTION},
    {"opacity_map", value_texture, FIELD(desc.maps[LIMN_MAP_OPACITY])},
    {"alpha_mode", value_choice, FIELD(desc.alpha_mode), .choices = ALPHA_MODES},
    {"alpha_cutoff", value_float, FIELD(desc.alpha_cutoff), FRACTION},
    {"double_sided", value_bool, FIELD(desc.double_sided)},
    {"outline_width", value_float, FIELD(desc.outline_width), .low = 0, .high = LIMN_MAX_OUTLINE_WIDTH},
    {"outline_color", value_color, FIELD(desc.outline_color)},
    {"outline_crease", value_double, FIELD(crease_degrees), .low = 0, .high = 180},
    {"displacement_map", value_texture, FIELD(desc.maps[LIMN_MAP_DISPLACEMENT])},
    {"displacement_height", value_float, FIELD(desc.displacement_height), ANY_NUMBER},
    {"displacement_edge", value_float, FIELD(desc.displacement_edge), POSITIVE},

    {"roughness", value_float, FIELD(desc.roughness), LIT, FRACTION},
    {"specular", value_color, FIELD(desc.specular), LIT},
    {"specular_map", value_texture, FIELD(desc.maps[LIMN_MAP_SPECULAR]), LIT},
    {"emissive", value_color, FIELD(desc.emissive), LIT},
    {"emissive_strength", value_float, FIELD(emissive_strength), LIT, NOT_NEGATIVE},
    {"emissive_map", value_texture, FIELD(desc.maps[LIMN_MAP_EMISSIVE]), LIT},
    {"normal_map", value_texture, FIELD(desc.maps[LIMN_MAP_NORMAL]), LIT},
    {"normal_scale", value_float, FIELD(desc.normal_scale), LIT, ANY_NUMBER},
    {"occlusion_map", value_texture, FIELD(desc.maps[LIMN_MAP_OCCLUSION]), LIT},
    {"occlusion_strength", value_float, FIELD(desc.occlusion_strength), LIT, FRACTION},
    {"bump_map", value_texture, FIELD(desc.maps[LIMN_MAP_BUMP]), LIT},
    {"bump_height", value_float, FIELD(desc.bump_height), LIT, NOT_NEGATIVE},
    {"parallax", value_bool, FIELD(desc.parallax), LIT},
    {"light_map", value_texture, FIELD(desc.maps[LIMN_MAP_LIGHT]), LIT},
    {"light_strength", value_float, FIELD(desc.light_strength), LIT, NOT_NEGATIVE},
    {"flat", value_bool, FIELD(desc.flat), LIT},
    {"gouraud", value_bool, FIELD(desc.gouraud), LIT},
    {"transmission", value_float, FIELD(desc.transmission), LIT, FRACTION},
    {"transmission_map", value_texture, FIELD(desc.maps[LIMN_MAP_TRANSMISSION]), LIT},
    {"ior", value_float, FIELD(desc.ior), LIT, POSITIVE},
    {"thin", value_bool, FIELD(desc.thin), LIT},
    {"absorption_color", value_color, FIELD(absorption_color), LIT},
    {"absorption_distance", value_double, FIELD(absorption_distance), LIT, POSITIVE},

    {"metallic", value_float, FIELD(desc.metallic), METAL, FRACTION},
    {"metallic_map", value_texture, FIELD(desc.maps[LIMN_MAP_METALLIC]), METAL},
    {"roughness_map", value_texture, FIELD(desc.maps[LIMN_MAP_ROUGHNESS]), METAL},
    {"specular_strength", value_float, FIELD(desc.specular_strength), METAL, FRACTION},
    {"sheen", value_color, FIELD(desc.sheen), METAL},
    {"sheen_roughness", value_float, FIELD(desc.sheen_roughness), METAL, FRACTION},
    {"clearcoat", value_float, FIELD(desc.clearcoat), METAL, FRACTION},
    {"clearcoat_roughness", value_float, FIELD(desc.clearcoat_roughness), METAL, FRACTION},
    {"clearcoat_normal_scale", value_float, FIELD(desc.clearcoat_normal_scale), METAL, ANY_NUMBER},
    {"specular_strength_map", value_texture, FIELD(desc.maps[LIMN_MAP_SPECULAR_STRENGTH]), METAL},
    {"sheen_map", value_texture, FIELD(desc.maps[LIMN_MAP_SHEEN]), METAL},
    {"sheen_roughness_map", value_texture, FIELD(desc.maps[LIMN_MAP_SHEEN_ROUGHNESS]), METAL},
    {"clearcoat_map", value_texture, FIELD(desc.maps[LIMN_MAP_CLEARCOAT]), METAL},
    {"clearcoat_roughness_map", value_texture, FIELD(desc.maps[LIMN_MAP_CLEARCOAT_ROUGHNESS]), METAL},
    {"clearcoat_normal_map", value_texture, FIELD(desc.maps[LIMN_MAP_CLEARCOAT_NORMAL]), METAL},

    {"diffuse", value_float, FIELD(desc.diffuse), CLASSIC, NOT_NEGATIVE},
    {"ambient", value_color, FIELD(desc.ambient), CLASSIC},
    {"shininess", value_float, FIELD(desc.shininess), CLASSIC, NOT_NEGATIVE},
    {"highlight", value_choice, FIELD(desc.highlight), CLASSIC, .choices = HIGHLIGHTS},
    {"reflection", value_color, FIELD(desc.reflection), CLASSIC},
    {"toon_bands", value_integer, FIELD(desc.toon_bands), CLASSIC, .high = 256},
    {"fresnel", value_bool, FIELD(desc.fresnel), CLASSIC},
};
#undef FIELD
static const char *const MATERIAL_TYPES[] = {"metallic_roughness", "classic", "unlit", NULL};
const scene_section MATERIAL_SECTION = {"material", MATERIAL_TYPES, MATERIAL_KEYS, COUNT_OF(MATERIAL_KEYS)};

// A map multiplies its value, so with a map the value starts at 1.
static material_fields material_defaults(limn_material_type type, const json_t *source) {
    const limn_rgb white = {1, 1, 1};
    limn_material desc = limn_material_default(type);
    desc.emissive = json_has(source, "emissive_map") ? white : desc.emissive;
    desc.adjusts_specular =
        type == LIMN_METALLIC_ROUGHNESS &&
        (json_has(source, "specular") || json_has(source, "specular_map") ||
         json_has(source, "specular_strength") || json_has(source, "specular_strength_map"));
    desc.specular = desc.adjusts_specular || json_has(source, "specular_map") ? white : desc.specular;
    desc.metallic = json_has(source, "metallic_map") ? 1 : desc.metallic;
    desc.roughness = json_has(source, "roughness_map") ? 1 : desc.roughness;
    desc.transmission = json_has(source, "transmission_map") ? 1 : desc.transmission;
    desc.sheen = json_has(source, "sheen_map") ? white : desc.sheen;
    desc.sheen_roughness = json_has(source, "sheen_roughness_map") ? 1 : desc.sheen_roughness;
    desc.clearcoat = json_has(source, "clearcoat_map") ? 1 : desc.clearcoat;
    desc.clearcoat_roughness = json_has(source, "clearcoat_roughness_map") ? 1 : desc.clearcoat_roughness;
    return (material_fields){desc, white, white, 1, 1, desc.outline_crease / LIMN_PI * 180};
}

// The coefficient in Beer's law that leaves this share of the light after this distance.
static float absorption_of(float share, double distance) {
    const double ln_2 = 0.693147180559945309;
    return (float)(limn_scalar_log2(1 / CLAMP(share, 1e-9, 1.0)) * ln_2 / distance);
}

static limn_id material_add(scene_reader *reader, const json_t *source, const material_fields *fields) {
    limn_material desc = fields->desc;
    const float glow = fields->emissive_strength;
    const limn_rgb left = fields->absorption_color;
    const double distance = fields->absorption_distance;
    desc.color = (limn_rgba){fields->color.r, fields->color.g, fields->color.b, desc.color.a};
    desc.emissive = (limn_rgb){desc.emissive.r * glow, desc.emissive.g * glow, desc.emissive.b * glow};
    desc.absorption = (limn_rgb){absorption_of(left.r, distance), absorption_of(left.g, distance),
                                 absorption_of(left.b, distance)};
    desc.outline_crease = (float)(fields->crease_degrees / 180 * LIMN_PI);
    const limn_id id = limn_scene_add_material(reader->file->scene, &desc, reader->file->error);
    return id != 0 ? id : json_blame(&reader->json, source, NULL);
}

static limn_id material_read(scene_reader *reader, const char *name, const json_t *source) {
    const limn_material_type type = (limn_material_type)section_type_of(reader, &MATERIAL_SECTION, source);
    material_fields fields = material_defaults(type, source);
    limn_material *desc = &fields.desc;
    if (!section_read(reader, &MATERIAL_SECTION, source, &fields)) {
        return 0;
    }
    desc->name = name;
    // What the file asks for should show without a second key to switch it on.
    if (!json_has(source, "alpha_mode")) {
        const bool see_through = desc->color.a < 1 || json_has(source, "opacity_map");
        desc->alpha_mode = json_has(source, "alpha_cutoff") ? LIMN_ALPHA_MASK
                           : see_through                    ? LIMN_ALPHA_BLEND
                                                            : LIMN_ALPHA_OPAQUE;
    }
    if (!json_has(source, "diffuse")) {
        desc->diffuse = type == LIMN_CLASSIC ? 1 - desc->transmission : 1;
    }
    return material_add(reader, source, &fields);
}

limn_id material_read_named(scene_reader *reader, const char *name, const json_t *source) {
    limn_id *id = reader_slot(reader, &reader->materials, name, source);
    if (id != NULL && *id == 0) {
        *id = material_read(reader, name, source);
    }
    return id != NULL ? *id : 0;
}

// False if no textbook material has the name, or if the file has its own.
static bool material_read_textbook(const member *from, const char *name, limn_id *id) {
    limn_material desc;
    if (json_has(json_object_get(from->json->root, "materials"), name) || !limn_material_named(name, &desc)) {
        return false;
    }
    const model_file *file = from->reader->file;
    limn_id *known = reader_slot(from->reader, &from->reader->materials, name, from->value);
    if (known != NULL && *known == 0) {
        *known = limn_scene_add_material(file->scene, &desc, file->error);
    }
    *id = known != NULL && *known != 0 ? *known : member_blame(from);
    return true;
}

void value_material(const member *from, void *field) {
    limn_id *id = field;
    const char *name = json_string_value(from->value);
    if (json_is_object(from->value)) {
        *id = material_read(from->reader, NULL, from->value);
    } else if (name == NULL) {
        member_fail(from, "expected a material, its name, or \"#rrggbb\"");
    } else if (name[0] == '#') {
        material_fields fields = material_defaults(LIMN_METALLIC_ROUGHNESS, NULL);
        fields.color = member_color(from, from->value);
        *id = from->json->failed ? 0 : material_add(from->reader, from->value, &fields);
    } else if (!material_read_textbook(from, name, id)) {
        const json_t *source = member_look_up(from, "materials");
        *id = source != NULL ? material_read_named(from->reader, name, source) : 0;
    }
}
