// Tiny scene files that use every feature between them.
#ifndef TESTS_ROBUSTNESS_FEATURES_H
#define TESTS_ROBUSTNESS_FEATURES_H

#include "formats/scene_text.h"

typedef enum feature_set {
    FEATURES_SURFACES, // textures, patterns, outlines, displacement, exact transparency, overlays, a model
    FEATURES_LIGHT,    // shadows of each kind of light, occlusion, a ground, fog
    FEATURES_SURROUNDINGS, // an environment, in stereo
    FEATURES_FORMS,
    FEATURES_MOTION, // keys, a path, a skin, a morph, particles, a clip plane
    FEATURES_SOLIDS, // CSG, glass and bounces, which the rasterizer lacks
    FEATURE_SETS
} feature_set;

// Writes the scene and the files that it names, and gives its path.
const char *write_features(feature_set set);

bool engine_draws(limn_engine engine, feature_set set);

#endif
