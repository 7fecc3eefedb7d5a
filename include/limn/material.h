// What surfaces are made of.
#ifndef LIMN_MATERIAL_H
#define LIMN_MATERIAL_H

#include <limn/texture.h>

enum {
    LIMN_UV_SETS = 2,
    LIMN_MAX_OUTLINE_WIDTH = 32,
    LIMN_MAX_DISPLACED_VERTICES = 10000000, // in a scene, counted as half their triangles
};

typedef enum limn_material_type {
    LIMN_METALLIC_ROUGHNESS, // as glTF 2.0 defines it
    LIMN_CLASSIC,            // ambient, diffuse and a highlight, with Whitted's reflection and transmission
    LIMN_UNLIT,              // the colour as it is
} limn_material_type;

typedef enum limn_highlight {
    LIMN_HIGHLIGHT_BLINN, // by the angle between the normal and the halfway direction
    LIMN_HIGHLIGHT_PHONG, // by the angle between the mirrored light and the viewer
} limn_highlight;

typedef enum limn_alpha_mode {
    LIMN_ALPHA_OPAQUE, // alpha is ignored
    LIMN_ALPHA_MASK,   // cut away where alpha is under the cutoff
    LIMN_ALPHA_BLEND,  // alpha is how much the surface hides of what is behind it
    LIMN_ALPHA_ADD,    // its light times alpha is added to what is behind it; it hides and shades nothing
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

    LIMN_MAP_BUMP,  // red is the height, as a share of bump_height
    LIMN_MAP_LIGHT, // sRGB: light worked out beforehand, which the matt part reflects besides any other
    LIMN_MAP_DISPLACEMENT, // red is the height, as a share of displacement_height
    LIMN_MAP_SLOTS
} limn_map_slot;

typedef enum limn_pattern_type {
    LIMN_PATTERN_NONE,
    LIMN_PATTERN_CHECKER,    // two by two squares a unit, or cubes in a solid
    LIMN_PATTERN_STRIPES,    // a pair in each unit of u
    LIMN_PATTERN_BRICK,      // 1 long and 0.5 high; the second colour is the mortar
    LIMN_PATTERN_NOISE,      // Perlin's, with cells of one unit
    LIMN_PATTERN_TURBULENCE, // octaves of its absolute value
    LIMN_PATTERN_MARBLE,     // a vein in each unit of u
    LIMN_PATTERN_WOOD,       // rings a unit apart, around the v axis
    LIMN_PATTERN_CLOUDS,     // octaves of noise
} limn_pattern_type;

enum {
    LIMN_MAX_OCTAVES = 10
};

// A texture that is computed, and filtered to the size of the pixel.
typedef struct limn_pattern {
    limn_pattern_type type;
    limn_rgb colors[2]; // it goes from one to the other; a slot that reads only alpha gets the red
    int32_t octaves;    // turbulence, marble, wood and clouds; default 5
    float distortion;   // how far veins and rings wander; 1 looks natural, and 0 keeps them regular
    float mortar;       // the width of the joints between bricks, up to 0.5
} limn_pattern;

// Where a map's coordinates come from. All but the first use x, y and z along the node's axes from its
// origin, in the world's units: the map moves and turns with the node, but does not stretch.
typedef enum limn_mapping {
    LIMN_MAPPING_UV,          // the surface's own
    LIMN_MAPPING_PLANAR,      // (x, z)
    LIMN_MAPPING_CYLINDRICAL, // u goes once around y, and is 0.5 towards +z; v is -y
    LIMN_MAPPING_SPHERICAL,   // the same u; v is 0 at the top and 1 at the bottom
    LIMN_MAPPING_BOX,         // planar, along whichever axis is nearest the normal
    LIMN_MAPPING_SOLID,       // (x, y, z); the transform scales z as much as it does x
} limn_mapping;

typedef struct limn_map {
    limn_id image; // 0 leaves the slot empty, unless it has a pattern
    limn_sampler sampler;
    int32_t uv_set;
    float uv_transform[2][3]; // rows that act on (u, v, 1); all zero means identity
    limn_pattern pattern;     // instead of an image
    limn_mapping mapping;
} limn_map;

// Zero is a real value for most fields here: start from limn_material_default.
typedef struct limn_material {
    const char *name;
    limn_material_type type;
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
    bool fresnel;        // classic: Fresnel's equations reflect some of what would pass; default true

    // Light that passes through takes on the colour. The rasterizer blends; rays bend and are absorbed.
    float transmission;  // the share that passes, of the matt part if metallic-roughness; default 0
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

    float bump_height; // from black to white in the bump map, in the world's units; default 0.02
    bool parallax;     // maps shift with the view, as if black lay that far under the surface; default false
    float light_strength; // multiplies the light map; default 1
    bool flat;            // a mesh's normals are ignored, so that its facets show; default false
    bool gouraud;         // lights are worked out at a mesh's vertices, and blended between; default false
    int32_t toon_bands;   // classic: the even tones of each light, with a hard highlight; default 0, smooth

    // A line along silhouettes and creases, and where it meets other objects. Mirrors and glass show none.
    float outline_width;    // in pixels; default 0, which is none
    limn_rgb outline_color; // as the picture is to show it; default black
    float outline_crease;   // a fold by more than this angle gets a line; default 60 degrees, and 0 is none

    // With a displacement map, a renderer cuts meshes and shapes into small triangles, and moves those along
    // the normals. Planes and operands of CSG cannot have one. Lengths are in the world's units, at rest.
    float displacement_height; // how far white moves the surface out; default 0.1
    float displacement_edge;   // the longest edge; default 0, which is a 150th of each object's diagonal
} limn_material;

LIMN_API limn_material limn_material_default(limn_material_type type);

// Gives a classic material from the textbooks, or false if the name is none of brass, bronze,
// polished_bronze, chrome, copper, polished_copper, gold, polished_gold, pewter, silver, polished_silver,
// emerald, jade, obsidian, pearl, ruby, turquoise.
LIMN_API bool limn_material_named(const char *name, limn_material *material);

#endif
