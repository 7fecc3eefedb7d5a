// Tells the two forms of STL apart, and makes a mesh of their triangles.
#include "formats/stl/stl.h"

#include "formats/encoding.h"
#include "formats/stl/reader.h"
#include "formats/words.h"
#include "scene/scene.h"

// Enough to reach past a binary header, into records that are sure to hold a zero byte.
enum {
    SAMPLE_SIZE = 4096
};

bool stl_recognise(const bytes *contents, const char *text) {
    return *text == '\0' ? stl_binary_recognise(contents)
                         : word_take(&text, "solid") || word_take(&text, "facet");
}

// The first word says nothing: many binary files start with "solid" too.
static bool read_triangles(model_file *file, stl_triangles *triangles) {
    const file_pieces pieces = stl_pieces_of(&file->contents);
    if (stl_binary_has_exact_size(&pieces)) {
        return stl_binary_read(file, &pieces, triangles);
    }
    bytes sample = {0};
    const bool is_text = text_decode_start(file->context, &file->contents, SAMPLE_SIZE, &sample, file->error);
    memory_free(file->context, sample.data);
    if (is_text) {
        return stl_ascii_read(file, triangles);
    }
    return file->error->status != LIMN_ERROR_MEMORY && stl_binary_read(file, &pieces, triangles);
}

static bool add_mesh(model_file *file, stl_triangles *triangles) {
    if (triangles->count > MESH_MAX_TRIANGLES) {
        return fail(file->error, LIMN_ERROR_LIMIT, "the file has more than 2^30 triangles");
    }
    positions_warn_of_dropped(file, triangles->dropped, "triangle");
    if (triangles->count == 0) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the file has no triangles");
    }
    const uint32_t corner_count = (uint32_t)triangles->count * 3;
    uint32_t *indices = memory_allocate(file->context, corner_count, sizeof *indices, file->error);
    if (indices == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < corner_count; i++) {
        indices[i] = i;
    }
    mesh geometry = {.vertex_count = corner_count,
                     .triangle_count = corner_count / 3,
                     .indices = indices,
                     .attributes = {[MESH_POSITION] = triangles->positions}};
    triangles->positions = NULL;
    return positions_place_mesh(file, scene_adopt_mesh(file->scene, &geometry, file->error), 0,
                                triangles->origin);
}

bool stl_read(model_file *file) {
    stl_triangles triangles = {0};
    const bool ok = read_triangles(file, &triangles) && add_mesh(file, &triangles);
    memory_free(file->context, triangles.positions);
    return ok;
}

bool stl_read_large(model_file *file) {
    file_pieces pieces;
    if (!pieces_open(file, &pieces)) {
        return false;
    }
    stl_triangles triangles = {0};
    const bool ok = (stl_binary_has_exact_size(&pieces) ? stl_binary_read
                                                        : stl_ascii_read_pieces)(file, &pieces, &triangles) &&
                    triangles.count > 0 && add_mesh(file, &triangles);
    memory_free(file->context, triangles.positions);
    pieces_close(file, &pieces);
    return ok;
}
