#include "conformance/samples.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

const char *sample_path(const char *name) {
    static char path[PATH_MAX];
    const char *folder = getenv("LIMN_DATA");
    cr_assert_not_null(folder, "LIMN_DATA must name the folder of sample files");
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

limn_scene *load_sample(const char *name) {
    limn_error error;
    limn_scene *scene = limn_scene_load(test_context(), sample_path(name), NULL, &error);
    cr_assert_not_null(scene, "%s", error.message);
    return scene;
}
