// Reading a path's verbs.
#include "canvas/path.h"

typedef struct path_reader {
    const flattener *job;
    bool close_all;
    bool open;    // a contour is under way
    size_t first; // the first corner of that contour, or of the one before
} path_reader;

// -1 for a letter that is not a verb.
static int32_t points_taken_by(char verb) {
    switch (verb) {
    case ' ':
    case 'Z':
        return 0;
    case 'M':
    case 'L':
        return 1;
    case 'Q':
    case 'E':
        return 2;
    case 'C':
        return 3;
    default:
        return -1;
    }
}

static bool check_verbs(const limn_path *path, limn_error *error) {
    size_t needed = 0;
    for (size_t i = 0; path->verbs[i] != 0; i++) {
        const char verb = path->verbs[i];
        if (points_taken_by(verb) < 0) {
            return fail(error, LIMN_ERROR_ARGUMENT, "path verbs[%zu] is none of M, L, Q, C, E and Z", i);
        }
        if (needed == 0 && verb != ' ' && verb != 'M' && verb != 'E') {
            return fail(error, LIMN_ERROR_ARGUMENT, "path verbs must start with M or E");
        }
        needed += points_taken_by(verb);
    }
    return needed == path->count ||
           fail(error, LIMN_ERROR_ARGUMENT, "path count is %zu, but its verbs take %zu points", path->count,
                needed);
}

static bool check_path(const limn_path *path, limn_error *error) {
    if (path->points == NULL && path->count > 0) {
        return fail(error, LIMN_ERROR_ARGUMENT, "path points is NULL");
    }
    for (size_t i = 0; i < path->count; i++) {
        if (point_is_nan(path->points[i])) {
            return fail(error, LIMN_ERROR_ARGUMENT, "path points[%zu] is not a number", i);
        }
    }
    return path->verbs == NULL || check_verbs(path, error);
}

static path_corner *latest_corner(const path_reader *reader) {
    return &reader->job->out->corners.items[reader->job->out->corners.count - 1];
}

static bool add_line(const path_reader *reader, path_corner end) {
    end.length = point_distance(latest_corner(reader)->at, end.at);
    return flattener_add(reader->job, end);
}

static bool end_contour(path_reader *reader, bool closed) {
    if (!reader->open) {
        return true;
    }
    flat_path *out = reader->job->out;
    reader->open = false;
    if (closed && !add_line(reader, out->corners.items[reader->first])) {
        return false;
    }
    const flat_contour contour = {reader->first, out->corners.count - reader->first, closed};
    return array_push(reader->job->context, &out->contours, contour, reader->job->error);
}

static bool start_contour(path_reader *reader, path_corner start) {
    if (!end_contour(reader, reader->close_all)) {
        return false;
    }
    reader->open = true;
    reader->first = reader->job->out->corners.count;
    return flattener_add(reader->job, start);
}

static bool add_cubic(const path_reader *reader, path_corner first, path_corner second, path_corner end) {
    if (!flatten_cubic(reader->job, (path_corner[]){*latest_corner(reader), first, second, end})) {
        return false;
    }
    latest_corner(reader)->smooth = false;
    return true;
}

// A quadratic curve is the cubic whose control points lie two thirds of the way from its ends to its own.
static path_corner raise_degree(path_corner end, path_corner control) {
    return (path_corner){.at = point_step(end.at, point_sub(control.at, end.at), 2.0 / 3),
                         .color = color_mix(end.color, control.color, 2.0 / 3)};
}

static bool add_ellipse(path_reader *reader, path_corner centre, limn_point radii) {
    radii = (limn_point){fabs(radii.x), fabs(radii.y)};
    const path_corner start = {{centre.at.x + radii.x, centre.at.y}, centre.color, .smooth = true};
    bool ok = start_contour(reader, start);
    limn_point from = {1, 0};
    for (int32_t quarter = 0; ok && quarter < 4; quarter++, from = point_turn(from)) {
        ok = flatten_arc(reader->job, centre, radii, from, point_turn(from));
    }
    return ok && end_contour(reader, true);
}

static bool follow_verb(path_reader *reader, char verb, const path_corner given[3]) {
    switch (verb) {
    case ' ':
        return true;
    case 'M':
        return start_contour(reader, given[0]);
    case 'E':
        return add_ellipse(reader, given[0], given[1].at);
    case 'Z':
        return end_contour(reader, true);
    default:
        break;
    }
    // After Z, a new contour goes on from where the closed one began.
    if (!reader->open && !start_contour(reader, *latest_corner(reader))) {
        return false;
    }
    if (verb == 'Q') {
        return add_cubic(reader, raise_degree(*latest_corner(reader), given[0]),
                         raise_degree(given[1], given[0]), given[1]);
    }
    return verb == 'C' ? add_cubic(reader, given[0], given[1], given[2]) : add_line(reader, given[0]);
}

// NUL after the last.
static char verb_at(const limn_path *path, size_t index) {
    if (path->verbs != NULL) {
        return path->verbs[index];
    }
    if (index == path->count) {
        return 0;
    }
    return index == 0 ? 'M' : 'L';
}

bool flatten_path(const flattener *job, const limn_path *path, const limn_rgba *colors) {
    path_reader reader = {.job = job, .close_all = path->closed};
    job->out->corners.count = 0;
    job->out->contours.count = 0;
    bool ok = check_path(path, job->error);
    size_t next = 0;
    for (size_t i = 0; ok && verb_at(path, i) != 0; i++) {
        const char verb = verb_at(path, i);
        path_corner given[3] = {0};
        for (int32_t k = 0; k < points_taken_by(verb); k++, next++) {
            given[k].at = point_make_finite(path->points[next]);
            given[k].color = colors != NULL ? colors[next] : (limn_rgba){0};
        }
        ok = follow_verb(&reader, verb, given);
    }
    return ok && end_contour(&reader, path->closed);
}

void flat_path_free(limn_context *context, flat_path *path) {
    memory_free(context, path->corners.items);
    memory_free(context, path->contours.items);
}
