// Newell's teaset, against the obvious twin: Bernstein polynomials on a fine, even grid.
#include "conformance/samples.h"

#include "scene/scene.h"
#include "support/meshes.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_INDICES = 512,
    MAX_POINTS = 320,
    STEPS = 96
};

typedef struct teaset_item {
    uint32_t indices[MAX_INDICES];
    limn_vec3 points[MAX_POINTS];
    limn_patches patches;
} teaset_item;

static double next_number(FILE *file) {
    char word[40];
    cr_assert_eq(fscanf(file, "%39[^,\n]%*c", word), 1);
    return strtod(word, NULL);
}

static void read_item(const char *name, teaset_item *item) {
    FILE *file = fopen(sample_path(name), "r");
    cr_assert_not_null(file, "%s", name);
    const uint32_t index_count = 16 * (uint32_t)next_number(file);
    cr_assert_leq(index_count, MAX_INDICES);
    for (uint32_t i = 0; i < index_count; i++) {
        item->indices[i] = (uint32_t)next_number(file) - 1;
    }
    const uint32_t point_count = (uint32_t)next_number(file);
    cr_assert_leq(point_count, MAX_POINTS);
    for (uint32_t i = 0; i < point_count; i++) {
        item->points[i].x = next_number(file);
        item->points[i].y = next_number(file);
        item->points[i].z = next_number(file);
    }
    (void)fclose(file);
    item->patches = (limn_patches){{.count = 4}, {.count = 4},  item->points, NULL,
                                   point_count,  item->indices, index_count};
}

static double bernstein(int32_t i, int32_t step) {
    const double t = (double)step / STEPS;
    const double s = 1 - t;
    return (double[]){s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t}[i];
}

static limn_vec3 twin_point(const teaset_item *item, uint32_t first, int32_t u, int32_t v) {
    limn_vec3 sum = {0};
    for (int32_t i = 0; i < 16; i++) {
        sum = limn_vec3_add(sum, limn_vec3_scale(item->points[item->indices[first + i]],
                                                 bernstein(i % 4, u) * bernstein(i / 4, v)));
    }
    return sum;
}

static double twin_volume(const teaset_item *item) {
    double sum = 0;
    for (uint32_t first = 0; first < item->patches.index_count; first += 16) {
        for (int32_t i = 0; i < STEPS * STEPS; i++) {
            const int32_t u = i % STEPS;
            const int32_t v = i / STEPS;
            const limn_vec3 across =
                limn_vec3_sub(twin_point(item, first, u + 1, v), twin_point(item, first, u, v + 1));
            sum += limn_vec3_dot(twin_point(item, first, u, v),
                                 limn_vec3_cross(across, twin_point(item, first, u + 1, v + 1)));
        }
    }
    return sum / 6;
}

typedef struct measures {
    double volume, open_length;
} measures;

static measures measure(const limn_patches *patches) {
    limn_scene *scene = limn_scene_create(test_context(), NULL);
    const limn_form_desc desc = {LIMN_FORM_PATCH, .tolerance = 2e-4, .patches = *patches};
    cr_assert_eq(limn_scene_add_form(scene, &desc, NULL), 1);
    const mesh *geometry = &scene->meshes.items[0].geometry;
    const measures found = {mesh_volume(geometry), mesh_open_length(geometry)};
    limn_scene_destroy(scene);
    return found;
}

Test(teaset, has_the_volumes_of_the_twin) {
    static const char *const names[] = {"other/teaset/teapot", "other/teaset/teacup",
                                        "other/teaset/teaspoon"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        teaset_item item = {0};
        read_item(names[i], &item);
        assert_near(measure(&item.patches).volume / twin_volume(&item), 1, 0.02);
    }
}

// Its first twelve patches are the rim and body: a band that is open only at two near circles.
Test(teaset, the_teapots_body_has_no_cracks) {
    teaset_item item = {0};
    read_item("other/teaset/teapot", &item);
    item.patches.index_count = 12 * 16;
    assert_near(measure(&item.patches).open_length, 2 * LIMN_PI * (1.4 + 1.5), 0.06);
}
