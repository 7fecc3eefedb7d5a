// Stage 3, clipping (Sutherland and Hodgman 1974). It works in homogeneous coordinates, before the divide by
// w, where every plane is linear and nothing behind the eye has been mirrored (Blinn and Newell 1978).
#include "raster/geometry.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

enum {
    MADE_BY_CLIPPING = -1
};

typedef struct corner {
    double position[4];
    double weights[3]; // of the triangle's own corners, for the varyings
    int32_t vertex;    // in the chunk's list, or MADE_BY_CLIPPING
} corner;

// Rounding can leave a polygon slightly concave, so that a plane adds more than one corner: hence the slack.
typedef struct polygon {
    int32_t count;
    corner corners[2 * CLIPPED_CORNERS];
} polygon;

double clip_plane_distance(const viewport_transform *viewport, int32_t plane, const double p[4]) {
    const double reach_x = p[3] * viewport->guard_x;
    const double reach_y = p[3] * viewport->guard_y;
    const double distances[CLIP_PLANES] = {p[3] - p[2],    p[2],           reach_x + p[0],
                                           reach_x - p[0], reach_y + p[1], reach_y - p[1]};
    return distances[plane];
}

// Always from the inner corner to the outer, so that two triangles cut the edge they share at the same point.
static corner cut_edge(const corner *inner, double inner_distance, const corner *outer,
                       double outer_distance) {
    const double t = inner_distance / (inner_distance - outer_distance);
    corner cut = {.vertex = MADE_BY_CLIPPING};
    for (int32_t i = 0; i < 4; i++) {
        cut.position[i] = inner->position[i] + (outer->position[i] - inner->position[i]) * t;
    }
    for (int32_t i = 0; i < 3; i++) {
        cut.weights[i] = inner->weights[i] + (outer->weights[i] - inner->weights[i]) * t;
    }
    return cut;
}

static void clip_to_plane(const viewport_transform *viewport, int32_t plane, const polygon *in,
                          polygon *out) {
    out->count = 0;
    for (int32_t i = 0; i < in->count; i++) {
        const corner *from = &in->corners[i];
        const corner *to = &in->corners[(i + 1) % in->count];
        const double from_distance = clip_plane_distance(viewport, plane, from->position);
        const double to_distance = clip_plane_distance(viewport, plane, to->position);
        if (from_distance >= 0) {
            out->corners[out->count++] = *from;
        }
        if (from_distance > 0 && to_distance < 0) {
            out->corners[out->count++] = cut_edge(from, from_distance, to, to_distance);
        } else if (from_distance < 0 && to_distance > 0) {
            out->corners[out->count++] = cut_edge(to, to_distance, from, from_distance);
        }
    }
    out->count = MIN(out->count, CLIPPED_CORNERS);
}

static int32_t snap_to_subpixels(double device_coordinate, float scale, int32_t centre) {
    const double limit = (GUARD_BAND + 1.0) * PIXEL;
    return (int32_t)floor(CLAMP(device_coordinate * scale, -limit, limit) + 0.5) + centre;
}

// Appends a corner that clipping made to the chunk's vertices, and returns its place there.
static int32_t make_vertex(geometry_state *state, triangle_corners triangle, const corner *made) {
    const viewport_transform *viewport = &state->viewport;
    const size_t slots = state->draw->vertex_slots;
    const int32_t place = state->vertex_count + state->made_vertex_count++;
    const double *p = made->position;
    screen_vertex *vertex = &state->vertices[place * slots];
    *vertex = (screen_vertex){snap_to_subpixels(p[0] / p[3], viewport->scale_x, viewport->centre_x),
                              snap_to_subpixels(p[1] / p[3], viewport->scale_y, viewport->centre_y),
                              (float)CLAMP(p[2] / p[3], 0.0, 1.0), (float)(1 / p[3])};
    // What is linear on the screen takes the weights that the corners have there.
    double screen_weights[3];
    for (int32_t i = 0; i < 3; i++) {
        screen_weights[i] = made->weights[i] * state->clip_positions[3][triangle.vertex[i]] / p[3];
    }
    const int32_t extras = state->draw->extras_slot;
    const uint64_t on_screen =
        state->draw->desc.program.noperspective_mask | (extras != 0 ? (uint64_t)0xF << (extras - 1) * 4 : 0);
    for (size_t slot = 1; slot < slots; slot++) {
        float at[3][4];
        for (int32_t i = 0; i < 3; i++) {
            memcpy(at[i], &state->vertices[triangle.vertex[i] * slots + slot], sizeof at[i]);
        }
        float mixed[4];
        for (int32_t c = 0; c < 4; c++) {
            const double *weights =
                (on_screen >> ((slot - 1) * 4 + c) & 1) != 0 ? screen_weights : made->weights;
            mixed[c] = (float)(at[0][c] + weights[1] * ((double)at[1][c] - at[0][c]) +
                               weights[2] * ((double)at[2][c] - at[0][c]));
        }
        memcpy(&vertex[slot], mixed, sizeof mixed);
    }
    return place;
}

static void clip_triangle(geometry_state *state, triangle_corners triangle) {
    polygon buffers[2];
    polygon *shape = &buffers[0];
    shape->count = 3;
    for (int32_t i = 0; i < 3; i++) {
        const int32_t vertex = triangle.vertex[i];
        // The vertex stage rounds differently, so a corner that it put outside has no place on screen yet.
        shape->corners[i] = (corner){.vertex = state->outcodes[vertex] == 0 ? vertex : MADE_BY_CLIPPING};
        shape->corners[i].weights[i] = 1;
        for (int32_t c = 0; c < 4; c++) {
            shape->corners[i].position[c] = state->clip_positions[c][vertex];
        }
    }
    for (int32_t plane = 0; plane < CLIP_PLANES; plane++) {
        clip_to_plane(&state->viewport, plane, shape, &buffers[(plane + 1) % 2]);
        shape = &buffers[(plane + 1) % 2];
    }

    uint16_t vertices[CLIPPED_CORNERS];
    for (int32_t i = 0; i < shape->count; i++) {
        const corner *kept = &shape->corners[i];
        if (kept->position[3] < SMALLEST_W) {
            return; // the triangle passes through the eye, so it is seen edge on
        }
        vertices[i] =
            (uint16_t)(kept->vertex != MADE_BY_CLIPPING ? kept->vertex : make_vertex(state, triangle, kept));
    }
    for (int32_t i = 2; i < shape->count; i++) {
        state->clipped.corners[state->clipped.count++] =
            (triangle_corners){{vertices[0], vertices[i - 1], vertices[i]}};
    }
}

int32_t clip_triangles(geometry_state *state, int32_t first) {
    state->clipped.count = 0;
    state->made_vertex_count = 0;
    int32_t next = first;
    while (next < state->assembled.count && state->clipped.count + CLIPPED_CORNERS <= CHUNK_TRIANGLES &&
           state->made_vertex_count + CLIPPED_CORNERS <= CLIP_VERTICES) {
        const triangle_corners triangle = state->assembled.corners[next++];
        const int32_t a = state->outcodes[triangle.vertex[0]];
        const int32_t b = state->outcodes[triangle.vertex[1]];
        const int32_t c = state->outcodes[triangle.vertex[2]];
        if ((a | b | c) == 0) {
            state->clipped.corners[state->clipped.count++] = triangle;
        } else if ((a & b & c) == 0 && ((a | b | c) & OUTSIDE_NUMBERS) == 0) { // not wholly beyond one plane
            clip_triangle(state, triangle);
        }
    }
    return next;
}
