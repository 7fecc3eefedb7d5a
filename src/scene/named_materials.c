// The materials that graphics textbooks have tabulated since the days of fixed-function OpenGL.
#include "scene/scene.h"

#include <string.h>

typedef struct named_material {
    const char *name;
    limn_rgb ambient, diffuse, specular;
    float shininess;
} named_material;

static const named_material NAMED_MATERIALS[] = {
    {"brass",
     {0.329412F, 0.223529F, 0.027451F},
     {0.780392F, 0.568627F, 0.113725F},
     {0.992157F, 0.941176F, 0.807843F},
     27.8974F},
    {"bronze",
     {0.2125F, 0.1275F, 0.054F},
     {0.714F, 0.4284F, 0.18144F},
     {0.393548F, 0.271906F, 0.166721F},
     25.6F},
    {"polished_bronze",
     {0.25F, 0.148F, 0.06475F},
     {0.4F, 0.2368F, 0.1036F},
     {0.774597F, 0.458561F, 0.200621F},
     76.8F},
    {"chrome", {0.25F, 0.25F, 0.25F}, {0.4F, 0.4F, 0.4F}, {0.774597F, 0.774597F, 0.774597F}, 76.8F},
    {"copper",
     {0.19125F, 0.0735F, 0.0225F},
     {0.7038F, 0.27048F, 0.0828F},
     {0.256777F, 0.137622F, 0.086014F},
     12.8F},
    {"polished_copper",
     {0.2295F, 0.08825F, 0.0275F},
     {0.5508F, 0.2118F, 0.066F},
     {0.580594F, 0.223257F, 0.0695701F},
     51.2F},
    {"gold",
     {0.24725F, 0.1995F, 0.0745F},
     {0.75164F, 0.60648F, 0.22648F},
     {0.628281F, 0.555802F, 0.366065F},
     51.2F},
    {"polished_gold",
     {0.24725F, 0.2245F, 0.0645F},
     {0.34615F, 0.3143F, 0.0903F},
     {0.797357F, 0.723991F, 0.208006F},
     83.2F},
    {"pewter",
     {0.105882F, 0.058824F, 0.113725F},
     {0.427451F, 0.470588F, 0.541176F},
     {0.333333F, 0.333333F, 0.521569F},
     9.84615F},
    {"silver",
     {0.19225F, 0.19225F, 0.19225F},
     {0.50754F, 0.50754F, 0.50754F},
     {0.508273F, 0.508273F, 0.508273F},
     51.2F},
    {"polished_silver",
     {0.23125F, 0.23125F, 0.23125F},
     {0.2775F, 0.2775F, 0.2775F},
     {0.773911F, 0.773911F, 0.773911F},
     89.6F},
    {"emerald",
     {0.0215F, 0.1745F, 0.0215F},
     {0.07568F, 0.61424F, 0.07568F},
     {0.633F, 0.727811F, 0.633F},
     76.8F},
    {"jade", {0.135F, 0.2225F, 0.1575F}, {0.54F, 0.89F, 0.63F}, {0.316228F, 0.316228F, 0.316228F}, 12.8F},
    {"obsidian",
     {0.05375F, 0.05F, 0.06625F},
     {0.18275F, 0.17F, 0.22525F},
     {0.332741F, 0.328634F, 0.346435F},
     38.4F},
    {"pearl",
     {0.25F, 0.20725F, 0.20725F},
     {1.0F, 0.829F, 0.829F},
     {0.296648F, 0.296648F, 0.296648F},
     11.264F},
    {"ruby",
     {0.1745F, 0.01175F, 0.01175F},
     {0.61424F, 0.04136F, 0.04136F},
     {0.727811F, 0.626959F, 0.626959F},
     76.8F},
    {"turquoise",
     {0.1F, 0.18725F, 0.1745F},
     {0.396F, 0.74151F, 0.69102F},
     {0.297254F, 0.30829F, 0.306678F},
     12.8F},
};

bool limn_material_named(const char *name, limn_material *material) {
    for (size_t i = 0; name != NULL && i < COUNT_OF(NAMED_MATERIALS); i++) {
        const named_material *found = &NAMED_MATERIALS[i];
        if (strcmp(name, found->name) == 0) {
            const limn_rgb diffuse = found->diffuse;
            *material = limn_material_default(LIMN_CLASSIC);
            material->name = found->name;
            material->color = (limn_rgba){diffuse.r, diffuse.g, diffuse.b, 1};
            // Ours multiplies the colour; the tables' stands alone.
            material->ambient = (limn_rgb){found->ambient.r / diffuse.r, found->ambient.g / diffuse.g,
                                           found->ambient.b / diffuse.b};
            material->specular = found->specular;
            material->shininess = found->shininess;
            return true;
        }
    }
    return false;
}
