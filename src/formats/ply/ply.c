// Decides what a PLY file shows, and in which colours.
#include "formats/ply/ply.h"

#include "formats/images.h"
#include "formats/ply/reader.h"
#include "formats/words.h"

// A binary file is not text as a whole, so its first bytes have to do.
bool ply_recognise(const bytes *contents, const char *text) {
    const char *start = *text != '\0' ? text : (const char *)contents->data;
    return word_take(&start, "ply");
}

static void choose_elements(ply_reader *ply) {
    for (size_t i = ply->layout.elements.count; i > 0; i--) {
        const ply_element *element = &ply->layout.elements.items[i - 1];
        ply->elements[element->kind] = element->count > 0 ? element : ply->elements[element->kind];
    }
}

// Fills in a ticket for each texture; 0 for one that is missing.
static bool request_textures(ply_reader *ply, limn_id *tickets) {
    model_file *file = ply->file;
    if (!ply_has(ply->elements[PLY_VERTICES], PLY_U, 2) &&
        !ply_has(ply->elements[PLY_FACES], PLY_CORNER_UVS, 1)) {
        return true;
    }
    for (size_t i = 0; i < ply->layout.texture_names.count; i++) {
        const char *name = ply->layout.texture_names.items[i];
        const attachment *found = model_attach(file, file->path, name);
        tickets[i] = found != NULL ? images_request(file, found->contents, name) : 0;
        if (found != NULL ? tickets[i] == 0
                          : !model_tolerate(file, "header", "drawing without this texture")) {
            return false;
        }
    }
    return images_decode(file);
}

// Scanners' tools save all that they have: a texture, and the same picture or a filler as colours of the
// vertices and of the faces. Multiplied, they would come out dark, so only the finest one counts.
static bool choose_colors(ply_reader *ply) {
    ply_colors of_vertices = {0};
    ply_colors of_faces = {0};
    const bool ok = ply_read_colors(ply->file, ply->elements[PLY_VERTICES], &of_vertices) &&
                    (of_vertices.vary || ply_read_colors(ply->file, ply->elements[PLY_FACES], &of_faces));
    const bool by_face = of_faces.values != NULL && (of_faces.vary || of_vertices.values == NULL);
    ply->see_through = by_face ? of_faces.see_through : of_vertices.see_through;
    ply->face_colors = by_face ? of_faces.values : NULL;
    ply->vertices.attributes[MESH_COLOR] = by_face ? NULL : of_vertices.values;
    memory_free(ply->file->context, by_face ? of_vertices.values : of_faces.values);
    return ok;
}

// One for each texture, and a last one without. Those with nothing to say stay 0, the default material.
static bool add_materials(ply_reader *ply, limn_id *materials) {
    model_file *file = ply->file;
    const size_t count = ply->layout.texture_names.count + 1;
    limn_id *tickets = model_allocate(file, count, sizeof *tickets);
    if (tickets == NULL || !request_textures(ply, tickets)) {
        return false;
    }
    bool textured = false;
    for (size_t i = 0; i < count; i++) {
        textured |= images_traits(file, tickets[i]).exists;
    }
    bool ok = textured || choose_colors(ply);
    const bool colored = ply->face_colors != NULL || ply->vertices.attributes[MESH_COLOR] != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        const image_traits image = images_traits(file, tickets[i]);
        limn_material material = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        material.maps[LIMN_MAP_COLOR].image = tickets[i];
        material.alpha_mode = image.alpha_cuts_out ? LIMN_ALPHA_MASK : material.alpha_mode;
        material.alpha_mode = ply->see_through ? LIMN_ALPHA_BLEND : material.alpha_mode;
        if (image.exists || colored) {
            materials[i] = images_add_material(file, material, NULL);
            ok = materials[i] != 0;
        }
    }
    return ok;
}

// Lists the vertices that can be drawn.
static bool list_points(const ply_reader *ply, index_array *points) {
    if (!array_reserve(ply->file->context, points, ply->vertices.vertex_count, ply->file->error)) {
        return false;
    }
    for (uint32_t i = 0; i < ply->vertices.vertex_count; i++) {
        points->items[points->count] = i;
        points->count += position_is_drawable(ply->points[i]);
    }
    positions_warn_of_dropped(ply->file, ply->vertices.vertex_count - points->count, "point");
    return true;
}

// The edges; or in a file with neither them nor faces, the vertices as points.
static bool add_edges_or_points(const ply_reader *ply, limn_id material) {
    model_file *file = ply->file;
    index_array indices = {0};
    bool ok = ply_read_edges(ply, &indices);
    const bool as_points = indices.count == 0 && ply->corners.count == 0;
    ok = ok && (!as_points || list_points(ply, &indices));
    const limn_mesh_desc desc = {
        .vertex_count = ply->vertices.vertex_count,
        .line_count = as_points ? 0 : (uint32_t)(indices.count / 2),
        .point_count = as_points ? (uint32_t)indices.count : 0,
        .indices = indices.items,
        .positions = ply->vertices.attributes[MESH_POSITION],
        .normals = ply->lacks_normals ? NULL : ply->vertices.attributes[MESH_NORMAL],
        .uvs = {ply->vertices.attributes[MESH_UV0]},
        .colors = ply->vertices.attributes[MESH_COLOR],
    };
    ok = ok && (indices.count == 0 ||
                positions_place_mesh(file, limn_scene_add_mesh(file->scene, &desc, file->error), material,
                                     ply->origin));
    memory_free(file->context, indices.items);
    return ok;
}

static bool read_shapes(ply_reader *ply, limn_id *materials) {
    choose_elements(ply);
    return ply_read_vertices(ply) && add_materials(ply, materials) && ply_read_faces(ply) &&
           add_edges_or_points(ply, materials[0]);
}

// Making normals takes the most memory, and can have what the file took.
static void release_records(ply_reader *ply) {
    limn_context *context = ply->file->context;
    for (size_t i = 0; i < ply->layout.elements.count; i++) {
        memory_free(context, ply->layout.elements.items[i].properties.items);
    }
    memory_free(context, ply->layout.elements.items);
    memory_free(context, ply->layout.numbers);
    memory_free(context, ply->points);
    memory_free(context, ply->file->contents.data);
    ply->file->contents = (bytes){0};
}

bool ply_read(model_file *file) {
    ply_reader ply = {.file = file, .layout = {.file = file}};
    bool ok = ply_read_header(&ply.layout) && ply_find_records(&ply.layout);
    limn_id *materials =
        ok ? model_allocate(file, ply.layout.texture_names.count + 1, sizeof *materials) : NULL;
    ok = materials != NULL && read_shapes(&ply, materials);
    release_records(&ply);
    ok = ok && (ply.corners.count == 0 || ply_add_surface(&ply, materials));
    mesh_free(file->context, &ply.vertices);
    memory_free(file->context, (const void *)ply.layout.texture_names.items);
    memory_free(file->context, ply.corners.items);
    memory_free(file->context, ply.triangle_faces.items);
    memory_free(file->context, ply.corner_uvs.items);
    memory_free(file->context, ply.triangle_textures.items);
    memory_free(file->context, ply.face_colors);
    return ok;
}
