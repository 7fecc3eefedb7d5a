// Every model among the samples loads, with the number of triangles that its source counted.
#include "conformance/samples.h"

#include "base/memory.h"

static const struct {
    const char *path;
    uint64_t triangles;
} MODELS[] = {
    {"gltf/Avocado/glTF/Avocado.gltf", 682},
    {"gltf/Duck/glTF-Binary/Duck.glb", 4212},
    {"gltf/Duck/glTF-Embedded/Duck.gltf", 4212},
    {"gltf/Duck/glTF/Duck.gltf", 4212},
    {"gltf/Fox/glTF/Fox.gltf", 576},
    {"gltf/CesiumMan/glTF-Binary/CesiumMan.glb", 4672},
    {"gltf/CesiumMilkTruck/glTF-Binary/CesiumMilkTruck.glb", 3624},
    {"gltf/ToyCar/glTF/ToyCar.gltf", 108936},
    {"gltf/GlassVaseFlowers/glTF-Binary/GlassVaseFlowers.glb", 14036},
    {"gltf/LightsPunctualLamp/glTF/LightsPunctualLamp.gltf", 6000},
    {"gltf/TextureCoordinateTest/glTF/TextureCoordinateTest.gltf", 10},
    {"gltf/TextureSettingsTest/glTF/TextureSettingsTest.gltf", 72},
    {"gltf/TextureTransformTest/glTF/TextureTransformTest.gltf", 24},
    {"gltf/TextureEncodingTest/glTF-Binary/TextureEncodingTest.glb", 3844},
    {"gltf/AlphaBlendModeTest/glTF-Binary/AlphaBlendModeTest.glb", 61},
    {"gltf/NormalTangentTest/glTF-Binary/NormalTangentTest.glb", 7774},
    {"gltf/NormalTangentMirrorTest/glTF-Binary/NormalTangentMirrorTest.glb", 5240},
    {"gltf/MetalRoughSpheresNoTextures/glTF-Binary/MetalRoughSpheresNoTextures.glb", 1040409},
    {"gltf/OrientationTest/glTF-Binary/OrientationTest.glb", 524},
    {"gltf/NegativeScaleTest/glTF-Binary/NegativeScaleTest.glb", 7724},
    {"gltf/VertexColorTest/glTF-Binary/VertexColorTest.glb", 36},
    {"gltf/SimpleSparseAccessor/glTF/SimpleSparseAccessor.gltf", 12},
    {"gltf/InterpolationTest/glTF-Binary/InterpolationTest.glb", 110},
    {"gltf/AnimatedMorphCube/glTF-Binary/AnimatedMorphCube.glb", 12},
    {"gltf/SimpleSkin/glTF-Embedded/SimpleSkin.gltf", 8},
    {"gltf/Cameras/glTF-Embedded/Cameras.gltf", 2},
    {"gltf/UnlitTest/glTF-Binary/UnlitTest.glb", 88},
    {"gltf/TransmissionTest/glTF-Binary/TransmissionTest.glb", 128775},
    {"gltf/EmissiveStrengthTest/glTF-Binary/EmissiveStrengthTest.glb", 90},
    {"gltf/MeshPrimitiveModes/glTF-Embedded/MeshPrimitiveModes.gltf", 16},
    {"gltf/Unicode❤♻Test/glTF/Unicode❤♻Test.gltf", 2},
    {"gltf/Box With Spaces/glTF/Box With Spaces.gltf", 12},
    {"gltf/VivaBalloon/scene.gltf", 35698},
    {"gltf/VRGallery/vr-gallery.glb", 1930},
    {"gltf/House/house.glb", 10497},
    {"obj/bunny/stanford-bunny.obj", 69451},
    {"obj/teapot/teapot.obj", 6320},
    {"obj/spot/spot_triangulated.obj", 5856},
    {"obj/spot/spot_quadrangulated.obj", 5856},
    {"obj/spot/spot_control_mesh.obj", 372},
    {"obj/cornell/CornellBox-Original.obj", 36},
    {"obj/cornell/CornellBox-Mirror.obj", 36},
    {"obj/cornell/CornellBox-Sphere.obj", 2188},
    {"obj/cornell/CornellBox-Water.obj", 7088},
    {"obj/cornell-measured/cornell_box.obj", 36},
    {"obj/smoothing-groups/issue-162-smoothing-group.obj", 12},
    {"obj/spider/spider.obj", 1368},
    {"obj/regr01/regr01.obj", 2710},
    {"obj/concave/concave_polygon.obj", 64},
    {"obj/vertex-colours/cube_with_vertexcolors.obj", 12},
    {"obj/negative-indices/negative_indices.obj", 12},
    {"stl/featuretype.STL", 3476},
    {"stl/angle_block.STL", 704},
    {"stl/multibody.stl", 32},
    {"stl/Spider_ascii.stl", 1368},
    {"stl/Spider_binary.stl", 1368},
    {"stl/3DSMaxExport.STL", 2000},
    {"ply/bun_zipper.ply", 69451},
    {"ply/cycloidal.ply", 43368},
    {"ply/suzanne.ply", 968},
    {"ply/cube_blender_uv.ply", 12},
    {"ply/Wuson.ply", 3732},
    {"ply/cube_binary.ply", 12},
    {"ply/platonic_shelf_big_endian.ply", 80},
};

Test(models, have_their_triangle_counts) {
    for (size_t i = 0; i < COUNT_OF(MODELS); i++) {
        const size_t warned = strlen(test_warnings());
        limn_scene *scene = load_sample(MODELS[i].path);
        const uint64_t triangles = limn_scene_describe(scene).triangles;
        cr_expect_eq(triangles, MODELS[i].triangles, "%s has %ju", MODELS[i].path, (uintmax_t)triangles);
        // No texture or library is missing.
        cr_expect(test_warnings()[warned] == '\0', "%s", test_warnings() + warned);
        limn_scene_destroy(scene);
    }
}

// His mesh is stored with z up, and only his joints turn him.
Test(models, a_skinned_figure_stands_upright) {
    limn_scene *scene = load_sample("gltf/CesiumMan/glTF-Binary/CesiumMan.glb");
    const limn_box bounds = limn_scene_describe(scene).bounds;
    cr_expect_float_eq(bounds.min.y, 0, 0.01);
    cr_expect_float_eq(bounds.max.y, 1.5, 0.02);
    limn_scene_destroy(scene);
}
