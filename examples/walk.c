// A walk through wooded hills: the loop of a game. The world moves in steps of one fixed length, however long
// frames take, and a frame shows a blend of the last two. The arrow keys take over from the stroll.
#include "common/stage.h"
#include "common/view.h"

#include <stdio.h>

enum {
    SIDE = 81, // points of the ground, 1 apart
    HALF = SIDE / 2,
    TREES = 170,
    RATE = 60, // steps a second
};

typedef struct walker {
    limn_vec3 place;
    double heading, walked;
} walker;

static const double SPEED = 3, TURN = 1.8, BODY = 0.35, TRUNK = 0.25, FENCE = 24;
static float ground[SIDE * SIDE][3];
static limn_rgba colors[SIDE * SIDE];
static limn_vec3 trees[TREES];
static walker before, now;
static int64_t steps;
static bool steered;

// The height on the very triangles that are drawn, so that feet neither sink nor float.
static limn_vec3 ground_under(limn_vec3 place) {
    const int32_t column = (int32_t)(place.x + HALF);
    const int32_t row = (int32_t)(place.z + HALF);
    const double u = place.x + HALF - column;
    const double v = place.z + HALF - row;
    const int32_t i = row * SIDE + column;
    const double right = ground[i + 1][1];
    const double below = ground[i + SIDE][1];
    place.y = u + v < 1 ? (1 - u - v) * ground[i][1] + u * right + v * below
                        : (u + v - 1) * ground[i + SIDE + 1][1] + (1 - v) * right + (1 - u) * below;
    return place;
}

static limn_vec3 level_offset(limn_vec3 from, limn_vec3 to) {
    return (limn_vec3){to.x - from.x, 0, to.z - from.z};
}

// A body that ends up in a trunk or past the fence is pushed back the shortest way, so it slides along them.
static void walker_step(walker *self, double ahead, double left) {
    self->heading += left * TURN / RATE;
    limn_vec3 place = limn_vec3_add(self->place, view_orbit(ahead * SPEED / RATE, 0, self->heading));
    for (int32_t i = 0; i < TREES; i++) {
        const limn_vec3 away = level_offset(trees[i], place);
        if (limn_vec3_length(away) < BODY + TRUNK) {
            place = limn_vec3_add(trees[i], limn_vec3_scale(limn_vec3_normalize(away), BODY + TRUNK));
        }
    }
    place.y = 0;
    if (limn_vec3_length(place) > FENCE) {
        place = limn_vec3_scale(limn_vec3_normalize(place), FENCE);
    }
    self->walked += limn_vec3_length(level_offset(self->place, place));
    self->place = ground_under(place);
}

static walker walker_at(const example_frame *frame) {
    steered = steered || frame->ahead != 0 || frame->left != 0;
    for (; (double)steps < frame->time * RATE; steps++) {
        before = now;
        walker_step(&now, steered ? frame->ahead : 1, steered ? frame->left : 0.12);
    }
    const double back = (double)steps - frame->time * RATE;
    const limn_vec3 place =
        limn_vec3_add(now.place, limn_vec3_scale(limn_vec3_sub(before.place, now.place), back));
    return (walker){place, now.heading + back * (before.heading - now.heading), now.walked};
}

static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    for (int32_t i = 0; i < SIDE * SIDE; i++) {
        const int32_t x = i % SIDE - HALF;
        const int32_t z = i / SIDE - HALF;
        const double hills = limn_scalar_sin(0.19 * x + 1) * limn_scalar_cos(0.16 * z) +
                             0.3 * limn_scalar_sin(0.41 * z + 0.3 * x);
        const float dry = (float)(0.4 + 0.25 * hills + 0.2 * example_random(i));
        limn_vec3_store((limn_vec3){x, 1.4 * hills, z}, ground[i]);
        colors[i] = (limn_rgba){0.1F + 0.45F * dry, 0.33F + 0.22F * dry, 0.08F, 1};
    }
    for (uint32_t i = 0; i < TREES; i++) { // each a golden angle on from the last, which keeps them apart
        trees[i] = ground_under(
            view_orbit(2.8 * limn_scalar_pow(i + 4 + 2 * example_random(i), 0.5), 0, 2.39996 * i));
    }
    before = now = (walker){.place = ground_under((limn_vec3){0, 0, -1}), .heading = LIMN_PI};
    return true;
}

// Trees that would fill the view or hide the walker are not drawn.
static bool tree_blocks(limn_vec3 tree, limn_vec3 eye, limn_vec3 target) {
    const double from_eye = limn_vec3_length(level_offset(eye, tree));
    const double to_target = limn_vec3_length(level_offset(tree, target));
    const double detour = from_eye + to_target - limn_vec3_length(level_offset(eye, target));
    return from_eye < 5 || (detour < 0.2 && to_target > 1);
}

static void scenery_add(stage *set, limn_vec3 eye, limn_vec3 target) {
    const limn_id bark = stage_paint(set, (limn_rgb){0.2F, 0.11F, 0.06F}, 1);
    const limn_id needles[3] = {stage_paint(set, (limn_rgb){0.04F, 0.22F, 0.09F}, 1),
                                stage_paint(set, (limn_rgb){0.12F, 0.32F, 0.08F}, 1),
                                stage_paint(set, (limn_rgb){0.8F, 0.42F, 0.05F}, 1)};
    for (int32_t i = 0; i < TREES; i++) {
        if (tree_blocks(trees[i], eye, target)) {
            continue;
        }
        const limn_id foot = stage_node(set, (limn_node_desc){.transform = limn_mat4_translation(trees[i])});
        stage_part(set, foot, LIMN_SHAPE_CYLINDER, (limn_vec3){0, 0.4, 0}, (limn_vec3){TRUNK, 1, TRUNK},
                   bark);
        for (int32_t tier = 0; tier < 3; tier++) {
            const double width = 1.05 - 0.25 * tier;
            stage_part(set, foot, LIMN_SHAPE_CONE, (limn_vec3){0, 1.9 + 0.6 * tier, 0},
                       (limn_vec3){width, 0.7, width}, needles[i % 5 / 2]);
        }
    }
    stage_daylight(set, (limn_vec3){-5, 4, 2});
}

static void walker_add(stage *set, const walker *self) {
    const limn_id feet = stage_joint(set, 0, self->place, (limn_vec3){0, 1, 0}, self->heading);
    const limn_id red = stage_paint(set, (limn_rgb){0.85F, 0.06F, 0.04F}, 0.6F);
    const limn_id dark = stage_paint(set, (limn_rgb){0.05F, 0.07F, 0.15F}, 1);
    for (int32_t side = -1; side <= 1; side += 2) {
        const limn_id hip = stage_joint(set, feet, (limn_vec3){0.11 * side, 0.45, 0}, (limn_vec3){1, 0, 0},
                                        0.6 * side * limn_scalar_sin(4 * self->walked));
        stage_part(set, hip, LIMN_SHAPE_CYLINDER, (limn_vec3){0, -0.22, 0}, (limn_vec3){0.06, 0.23, 0.06},
                   dark);
    }
    stage_part(set, feet, LIMN_SHAPE_CONE, (limn_vec3){0, 0.72, 0}, (limn_vec3){BODY, 0.38, BODY}, red);
    stage_ball(set, feet, (limn_vec3){0, 1.05, 0}, 0.16, stage_paint(set, (limn_rgb){0.9F, 0.62F, 0.45F}, 1));
    stage_part(set, feet, LIMN_SHAPE_CONE, (limn_vec3){0, 1.28, 0}, (limn_vec3){0.2, 0.17, 0.2}, red);
}

static void map_mark(limn_canvas *canvas, limn_vec3 place, int32_t size, limn_rgba color) {
    limn_canvas_rect(
        canvas,
        (limn_rect){(int32_t)(52 + place.x) - size / 2, (int32_t)(52 + place.z) - size / 2, size, size},
        color);
}

static bool hud_draw(const example_frame *frame, const walker *self, limn_error *error) {
    limn_canvas *canvas = limn_canvas_create(frame->context, frame->image, error);
    if (canvas == NULL) {
        return false;
    }
    limn_canvas_rect(canvas, (limn_rect){10, 10, 84, 128}, (limn_rgba){0, 0.01F, 0.02F, 0.88F});
    for (int32_t i = 0; i < TREES; i++) {
        map_mark(canvas, trees[i], 2, (limn_rgba){0.2F, 0.55F, 0.2F, 1});
    }
    map_mark(canvas, self->place, 4, (limn_rgba){1, 0.15F, 0.1F, 1});
    char text[96];
    (void)snprintf(text, sizeof text, "walked %4.0f m\nheight %4.1f m\narrows steer", self->walked,
                   self->place.y);
    const bool ok = limn_canvas_text(
        canvas, &(limn_text_desc){.text = text, .at = {13, 98}, .color = {1, 1, 1, 1}}, error);
    limn_canvas_destroy(canvas);
    return ok;
}

static bool draw(const example_frame *frame, limn_error *error) {
    const walker seen = walker_at(frame);
    stage set = stage_open(frame->context, (limn_rgb){0.66F, 0.72F, 0.82F}, error);
    set.haze = 28;
    stage_sheet(&set, SIDE, ground[0], &colors[0].r);
    walker_add(&set, &seen);
    limn_vec3 eye = ground_under(limn_vec3_add(seen.place, view_orbit(-10, 0, seen.heading)));
    eye.y = (eye.y > seen.place.y ? eye.y : seen.place.y) + 4; // over the treetops
    scenery_add(&set, eye, seen.place);
    return stage_show(&set, frame, eye, limn_vec3_add(seen.place, (limn_vec3){0, 1.3, 0})) &&
           hud_draw(frame, &seen, error);
}

// Walking straight at a tree ends where body and trunk touch, and a ray finds the ground just under the feet.
static bool check(limn_context *context, limn_error *error) {
    walker test = {.place = {trees[0].x, 0, trees[0].z - 1.5}};
    for (int32_t i = 0; i < RATE; i++) {
        walker_step(&test, 1, 0);
    }
    if (!example_expect("the way to the trunk", test.walked, 1.5 - BODY - TRUNK, 1e-6, error)) {
        return false;
    }
    stage set = stage_open(context, (limn_rgb){0, 0, 0}, error);
    stage_sheet(&set, SIDE, ground[0], &colors[0].r);
    return stage_expect_top(&set, "the gap under the feet", test.place, 1e-4);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){
            .name = "walk", .width = 640, .height = 360, .set_up = set_up, .draw = draw, .check = check},
        argc, argv);
}
