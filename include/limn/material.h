// What surfaces are made of.
#ifndef LIMN_MATERIAL_H
#define LIMN_MATERIAL_H

#include <limn/texture.h>

// Names something in a scene. Each kind counts from 1 in the order of adding; 0 is none.
typedef uint32_t limn_id;

enum {
    LIMN_UV_SETS = 2
};

typedef enum limn_shading_model {
    LIMN_METALLIC_ROUGHNESS, // as glTF 2.0 defines it
    LIMN_CLASSIC,            // ambient, diffuse and a highlight, with Whitted's reflection and transmission
    LIMN_UNLIT,              // the colour as it is
} limn_shading_model;

typedef enum limn_highlight {
    LIMN_HIGHLIGHT_BLINN, // by the angle between the normal and the halfway direction
    LIMN_HIGHLIGHT_PHONG, // by the angle between the mirrored light and the viewer
} limn_highlight;

typedef enum limn_alpha_mode {
    LIMN_ALPHA_OPAQUE, // alpha is ignored
    LIMN_ALPHA_MASK,   // cut away where alpha is under the cutoff
    LIMN_ALPHA_BLEND,  // alpha is how much the surface hides of what is behind it
} limn_alpha_mode;

// Each map multiplies the material's value of the same name.
typedef enum limn_map_slot {
    LIMN_MAP_COLOR,        // sRGB colour, and alpha
    LIMN_MAP_OPACITY,      // red multiplies alpha
    LIMN_MAP_METALLIC,     // blue, so that glTF's packed image and a grey one both work
    LIMN_MAP_ROUGHNESS,    // green
    LIMN_MAP_SPECULAR,     // sRGB
    LIMN_MAP_NORMAL,       // tangent space; green points up the image
    LIMN_MAP_OCCLUSION,    // red dims ambient and environment light
    LIMN_MAP_EMISSIVE,     // sRGB
    LIMN_MAP_TRANSMISSION, // red

    // These act on metallic-roughness materials alone.
    LIMN_MAP_GLOSSINESS,          // alpha multiplies 1 - roughness
    LIMN_MAP_SPECULAR_STRENGTH,   // alpha
    LIMN_MAP_SHEEN,               // sRGB
    LIMN_MAP_SHEEN_ROUGHNESS,     // alpha
    LIMN_MAP_CLEARCOAT,           // red
    LIMN_MAP_CLEARCOAT_ROUGHNESS, // green
    LIMN_MAP_CLEARCOAT_NORMAL,    // without it the coat is smooth, whatever the normal map under it says
    LIMN_MAP_SLOTS
} limn_map_slot;

typedef struct limn_map {
    limn_id image; // 0 leaves the slot empty
    limn_sampler sampler;
    int32_t uv_set;
    float uv_transform[2][3]; // rows that act on (u, v, 1); all zero means identity
} limn_map;

// Zero is a real value for most fields here: start from limn_material_default.
typedef struct limn_material {
    const char *name;
    limn_shading_model model;
    limn_rgba color;   // base or diffuse colour, and alpha; default white
    limn_rgb emissive; // default black

    float metallic;  // metallic-roughness; default 0
    float roughness; // blurs highlights, reflection and refraction; default 0.5, but 0 for a classic material

    limn_rgb ambient;  // classic: the share of ambient light that it takes, times the colour; default 1
    limn_rgb specular; // classic: the highlight's colour; default black
    float shininess;   // classic: the highlight's exponent; default 32
    limn_highlight highlight; // classic
    float diffuse;       // classic: the share of the colour that is matt, for ambient light too; default 1
    limn_rgb reflection; // classic: the share of a mirror image that is added; default black
    bool fresnel; // classic: some of what would pass through is reflected, by Fresnel's equations; default
                  // true

    // Light that passes through takes on the colour. The rasterizer blends; rays bend and are absorbed.
    float transmission;  // the share that passes, which a metallic-roughness material takes from its matt
                         // part; default 0
    float ior;           // index of refraction; default 1.5
    bool thin;           // a sheet that bends nothing, rather than the boundary of a solid; default false
    limn_rgb absorption; // in the solid, light falls to exp(-absorption * distance); default 0

    // Metallic-roughness: what is not metal reflects as its ior says, unless `adjusts_specular` is set. Then
    // `specular` multiplies what it reflects straight on, and the strength what it reflects at any angle.
    bool adjusts_specular;   // default false
    float specular_strength; // default 1

    // Metallic-roughness: fibres, as on velvet, and over all else a varnish.
    limn_rgb sheen;               // default black, which is none
    float sheen_roughness;        // default 0.5
    float clearcoat;              // from 0 to 1; default 0
    float clearcoat_roughness;    // default 0
    float clearcoat_normal_scale; // default 1

    float normal_scale;       // how much the normal map tilts; default 1
    float occlusion_strength; // how much the occlusion map dims; default 1
    limn_alpha_mode alpha_mode;
    float alpha_cutoff; // default 0.5
    bool double_sided;  // otherwise the back is not drawn; default true
    limn_map maps[LIMN_MAP_SLOTS];
} limn_material;

LIMN_API limn_material limn_material_default(limn_shading_model model);

#endif
