// Decides what the statements of an MTL material mean, taken together.
#include "formats/obj/mtl.h"

#include "base/numbers.h"

#include <math.h>

// Exporters disagree on whether Tr is transparency or opacity. Nobody means a material to be invisible.
static void settle_dissolve(model_file *file, mtl_material *material) {
    float *alpha = &material->values.color.a;
    if (!material->has_dissolve && material->transparency < 1) {
        *alpha = 1 - material->transparency;
    } else if (!material->has_dissolve && model_first_time(file, "Tr 1")) {
        model_warn(file, "%s: \"Tr 1\" would make the material invisible; drawing it opaque",
                   material->transparency_place);
    }
    *alpha = CLAMP(*alpha, 0.0F, 1.0F);
}

// A map multiplies its colour, and exporters leave that out or black when they mean the map alone.
static void settle_colors(model_file *file, mtl_material *material) {
    limn_material *values = &material->values;
    const limn_rgb white = {1, 1, 1};
    if (values->maps[LIMN_MAP_COLOR].image != 0 && !material->has_diffuse) {
        values->color = (limn_rgba){1, 1, 1, values->color.a};
    }
    if (!material->has_specular && images_traits(file, values->maps[LIMN_MAP_SPECULAR].image).exists) {
        values->specular = white;
    }
    if (values->maps[LIMN_MAP_EMISSIVE].image != 0 &&
        values->emissive.r + values->emissive.g + values->emissive.b == 0) {
        values->emissive = white;
    }
    // An exponent of 0 would spread the highlight evenly over everything.
    if (!material->is_physical && (material->illumination < 2 || values->shininess <= 0)) {
        values->specular = (limn_rgb){0};
    }
    values->shininess = MAX(values->shininess, 1.0F);
}

// The values of illum that ask for more, or less, than diffuse light and a highlight.
enum {
    ILLUM_UNLIT = 0,
    ILLUM_MIRROR = 3,
    ILLUM_SHEET = 4,
    ILLUM_FRESNEL_MIRROR = 5,
    ILLUM_SOLID = 6,
    ILLUM_FRESNEL_SOLID = 7,
    ILLUM_MAPPED_MIRROR = 8,
    ILLUM_SHEET_WITHOUT_MIRROR = 9,
};

static float brightest(limn_rgb color) {
    return fmaxf(color.r, fmaxf(color.g, color.b));
}

static bool asks_for_solid(const mtl_material *material) {
    return material->illumination == ILLUM_SOLID || material->illumination == ILLUM_FRESNEL_SOLID;
}

// Exporters put these models on opaque materials too, Maya's on every one, and on cut-outs and decals. So it
// takes a second sign to make glass: a dissolve, or a solid that bends light and lets some through.
static bool is_glass(const mtl_material *material) {
    const limn_material *values = &material->values;
    const bool sheet =
        material->illumination == ILLUM_SHEET || material->illumination == ILLUM_SHEET_WITHOUT_MIRROR;
    if (values->maps[LIMN_MAP_COLOR].image != 0 || values->maps[LIMN_MAP_OPACITY].image != 0 ||
        values->metallic > 0) {
        return false;
    }
    return values->color.a < 1
               ? sheet || asks_for_solid(material)
               : asks_for_solid(material) && material->density > 1 && brightest(material->filter) > 0;
}

// One colour serves both the matt part and the light that passes, and the Kd of glass is often near black. So
// the colour is made bright and the matt share small. Of Tf only the hue counts, since files disagree on
// whether it is what passes or what is stopped.
static void make_glass(mtl_material *material) {
    limn_material *values = &material->values;
    const limn_rgb kd = {values->color.r, values->color.g, values->color.b};
    const limn_rgb tf = material->filter;
    const float opacity = values->color.a < 1 ? values->color.a : 0;
    const float lift = 1 - brightest(kd);
    values->color = tf.r != tf.g || tf.g != tf.b
                        ? (limn_rgba){tf.r / brightest(tf), tf.g / brightest(tf), tf.b / brightest(tf), 1}
                        : (limn_rgba){MAX(kd.r + lift, 0), MAX(kd.g + lift, 0), MAX(kd.b + lift, 0), 1};
    values->diffuse = brightest(kd) * opacity;
    values->transmission = 1 - opacity;
    values->thin = !asks_for_solid(material);
    values->fresnel = material->illumination != ILLUM_SHEET_WITHOUT_MIRROR;
    values->ior = material->density >= 1 ? material->density : values->ior;
}

static void settle_rays(mtl_material *material) {
    limn_material *values = &material->values;
    const bool mirror = material->illumination == ILLUM_MIRROR ||
                        material->illumination == ILLUM_FRESNEL_MIRROR ||
                        material->illumination == ILLUM_MAPPED_MIRROR || asks_for_solid(material);
    if (is_glass(material)) {
        make_glass(material);
    } else if (mirror && !material->is_physical &&
               values->maps[LIMN_MAP_SPECULAR].image == 0) { // no map could confine the mirror
        const limn_rgb ks = values->specular;
        values->reflection = (limn_rgb){MIN(ks.r, 1), MIN(ks.g, 1), MIN(ks.b, 1)};
    }
}

static bool has_map(model_file *file, const mtl_material *material, limn_map_slot slot) {
    return images_traits(file, material->values.maps[slot].image).exists;
}

// The roughness whose highlight is as wide as Blinn-Phong's (Walter and others, 2007).
static float roughness_for(float shininess) {
    return sqrtf(sqrtf(2 / (MAX(shininess, 0.0F) + 2)));
}

// As with colours, a value that is absent or zero leaves its map to speak alone.
static void make_physical(model_file *file, mtl_material *material) {
    limn_material *values = &material->values;
    values->type = LIMN_METALLIC_ROUGHNESS;
    values->ior = material->density > 1 ? material->density : values->ior;
    if (material->has_roughness || has_map(file, material, LIMN_MAP_ROUGHNESS)) {
        values->maps[LIMN_MAP_GLOSSINESS] = (limn_map){0};
    } else {
        values->roughness = roughness_for(values->shininess);
    }
    const struct {
        limn_map_slot slot;
        float *value;
    } shares[] = {{LIMN_MAP_ROUGHNESS, &values->roughness},
                  {LIMN_MAP_METALLIC, &values->metallic},
                  {LIMN_MAP_CLEARCOAT, &values->clearcoat},
                  {LIMN_MAP_CLEARCOAT_ROUGHNESS, &values->clearcoat_roughness}};
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        *shares[i].value =
            *shares[i].value == 0 && has_map(file, material, shares[i].slot) ? 1 : *shares[i].value;
    }
    if (brightest(values->sheen) == 0 && has_map(file, material, LIMN_MAP_SHEEN)) {
        values->sheen = (limn_rgb){1, 1, 1};
    }
    values->adjusts_specular = has_map(file, material, LIMN_MAP_SPECULAR);
}

// Some exporters write illum 0 on everything. Only with a picture on it does an unlit surface show its shape.
static void settle_model(model_file *file, mtl_material *material) {
    static const limn_map_slot physical_maps[] = {LIMN_MAP_ROUGHNESS, LIMN_MAP_METALLIC, LIMN_MAP_GLOSSINESS,
                                                  LIMN_MAP_SHEEN, LIMN_MAP_CLEARCOAT};
    for (size_t i = 0; i < COUNT_OF(physical_maps); i++) {
        material->is_physical |= has_map(file, material, physical_maps[i]);
    }
    if (material->is_physical) {
        make_physical(file, material);
    } else if (material->illumination == ILLUM_UNLIT && has_map(file, material, LIMN_MAP_COLOR)) {
        material->values.type = LIMN_UNLIT;
    }
}

// -imfchan is for maps of one number. Normals and glossiness need their images in a form of their own.
static void settle_uses(model_file *file, mtl_material *material) {
    image_use *uses = material->uses;
    uses[LIMN_MAP_COLOR] = uses[LIMN_MAP_EMISSIVE] = IMAGE_AS_IT_IS;
    uses[LIMN_MAP_GLOSSINESS] =
        uses[LIMN_MAP_GLOSSINESS] == IMAGE_ALPHA_AS_GREY ? IMAGE_AS_IT_IS : IMAGE_GREY_AS_ALPHA;
    uses[LIMN_MAP_NORMAL] = images_traits(file, material->values.maps[LIMN_MAP_NORMAL].image).grey
                                ? IMAGE_HEIGHT_AS_NORMALS
                                : IMAGE_AS_IT_IS;
}

limn_id mtl_add_material(model_file *file, mtl_material *material, const char *name) {
    material->values.name = name;
    settle_dissolve(file, material);
    settle_model(file, material);
    settle_rays(material);
    settle_colors(file, material);
    images_settle_alpha(file, &material->values, &material->uses[LIMN_MAP_OPACITY]);
    settle_uses(file, material);
    return images_add_material(file, material->values, material->uses);
}
