// Other files that a scene file places. Each is read once, whichever file names it and however often.
#include "formats/scene/reader.h"

#include "scene/scene.h"

bool member_locate(const member *from, file_path *found) {
    const model_file *file = from->reader->file;
    const char *name = json_get_string(from->json, from->object, from->key->name, NULL);
    if (name == NULL) {
        return false;
    }
    if (!locate_file(path_folder(file->path).text, name, file->desc.confine, found, file->error)) {
        return member_blame(from);
    }
    if (file->desc.uses_file != NULL) {
        file->desc.uses_file(file->desc.uses_file_user, found->text);
    }
    return true;
}

// A scene file adds itself to the plan. Any other reader makes nodes, which are then moved there.
static part_id read_into_plan(const scene_reader *reader, const file_path *path) {
    scene_plan *plan = reader->plan;
    limn_scene *scene = plan->scene;
    limn_error *error = reader->file->error;
    if (plan->file_depth == PLAN_MAX_FILE_DEPTH) {
        return fail(error, LIMN_ERROR_LIMIT, "files are nested more than %d deep", PLAN_MAX_FILE_DEPTH);
    }
    model_file placed = {.context = scene->context,
                         .scene = scene,
                         .desc = reader->file->desc,
                         .error = error,
                         .path = path->text,
                         .plan = plan,
                         .rehearsal = reader->file->rehearsal};
    placed.desc.scene = placed.desc.variant = NULL; // those were meant for the outer file
    const size_t first_node = scene->nodes.count;
    const size_t first_animation = scene->animations.count;
    plan->file_depth++;
    const bool ok = located_file_read(placed.context, path, &placed.contents, error) && model_read(&placed);
    plan->file_depth--;
    model_close(&placed);
    const part_id whole = plan->latest_file;
    plan->latest_file = 0;
    if (!ok || whole != 0) {
        return ok ? whole : 0;
    }
    if (is_rehearsed(&placed) && placed.census.nodes > 0) {
        placed.census.nodes--; // the part itself is one
        return plan_add(plan, (plan_part){.geometry = placed.census}, error);
    }
    return plan_take_nodes(plan, first_node, first_animation, error);
}

void value_model(const member *from, void *field) {
    scene_reader *reader = from->reader;
    file_path path;
    part_id *known = member_locate(from, &path)
                         ? reader_slot(reader, &reader->plan->models, path.text, from->value)
                         : NULL;
    if (known == NULL) {
        return;
    }
    const char *name = json_string_value(from->value);
    if (*known == PART_UNFINISHED) {
        member_fail(from, "%.300s: the file would contain itself", name);
        return;
    }
    part_id part = *known;
    if (part == 0) {
        *known = PART_UNFINISHED;
        part = read_into_plan(reader, &path);
        if (part == 0) {
            fail_within(reader->file->error, "%.300s", name);
            member_blame(from);
            return;
        }
        known =
            reader_slot(reader, &reader->plan->models, path.text, from->value); // the table may have moved
        if (known != NULL) {
            *known = part;
        }
    }
    *(part_id *)field = part;
}
