// An arm that carries a ball along a path. Each joint is a node below the one before, so it takes all the
// later parts with it. The angles come from the ball's place, by the law of cosines.
#include "common/stage.h"
#include "common/view.h"

static const double SHOULDER = 0.9, BONE = 1.7, HAND = 0.7, BALL = 0.24;
static const limn_vec3 X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1}, ORIGIN = {0, 0, 0};

typedef struct paints {
    limn_id body, dark, steel, ball;
} paints;

static limn_vec3 ball_at(double time) {
    return view_orbit(2.7 + 0.4 * limn_scalar_sin(1.3 * time), 1.35 + 0.6 * limn_scalar_sin(0.9 * time),
                      1.35 + limn_scalar_sin(time / 2));
}

// A motor on the joint's z axis, and a beam up its y axis.
static void limb_add(stage *set, limn_id joint, double length, double width, const paints *paint) {
    const limn_id axle = stage_joint(set, joint, ORIGIN, X, LIMN_PI / 2);
    stage_part(set, axle, LIMN_SHAPE_CYLINDER, ORIGIN, (limn_vec3){1.7 * width, 1.4 * width, 1.7 * width},
               paint->dark);
    stage_part(set, axle, LIMN_SHAPE_CYLINDER, ORIGIN, (limn_vec3){0.9 * width, 1.6 * width, 0.9 * width},
               paint->steel);
    stage_part(set, joint, LIMN_SHAPE_BOX, (limn_vec3){0, length / 2, 0},
               (limn_vec3){width, length / 2, width}, paint->body);
}

static void hand_add(stage *set, limn_id wrist, const paints *paint) {
    limb_add(set, wrist, 0.33, 0.1, paint);
    stage_part(set, wrist, LIMN_SHAPE_BOX, (limn_vec3){0, 0.36, 0}, (limn_vec3){BALL + 0.08, 0.04, 0.11},
               paint->dark);
    for (int32_t side = -1; side <= 1; side += 2) {
        stage_part(set, wrist, LIMN_SHAPE_BOX, (limn_vec3){side * (BALL + 0.03), 0.6, 0},
                   (limn_vec3){0.03, 0.2, 0.07}, paint->dark);
    }
    stage_ball(set, wrist, (limn_vec3){0, HAND, 0}, BALL, paint->ball);
}

static stage arm_build(limn_context *context, limn_vec3 ball, limn_error *error) {
    // The two bones and the line from shoulder to wrist make a triangle with two equal sides.
    const double out = limn_vec3_length((limn_vec3){ball.x, 0, ball.z}) - HAND;
    const double up = ball.y - SHOULDER;
    const double cosine = limn_vec3_length((limn_vec3){out, up, 0}) / (2 * BONE);
    const double spread = limn_scalar_atan2(limn_scalar_pow(1 - cosine * cosine, 0.5), cosine);
    const double lean = limn_scalar_atan2(out, up);

    stage set = stage_open(context, (limn_rgb){0.5F, 0.56F, 0.66F}, error);
    const paints paint = {.body = stage_paint(&set, (limn_rgb){0.95F, 0.3F, 0.02F}, 0.3F),
                          .dark = stage_paint(&set, (limn_rgb){0.04F, 0.045F, 0.055F}, 0.4F),
                          .steel = stage_paint(&set, (limn_rgb){0.7F, 0.72F, 0.75F}, 0.2F),
                          .ball = stage_paint(&set, (limn_rgb){0.02F, 0.45F, 0.7F}, 0.1F)};
    const limn_id waist = stage_joint(&set, 0, ORIGIN, Y, limn_scalar_atan2(-ball.z, ball.x));
    const limn_id shoulder = stage_joint(&set, waist, (limn_vec3){0, SHOULDER, 0}, Z, spread - lean);
    const limn_id elbow = stage_joint(&set, shoulder, (limn_vec3){0, BONE, 0}, Z, -2 * spread);
    const limn_id wrist = stage_joint(&set, elbow, (limn_vec3){0, BONE, 0}, Z, lean + spread - LIMN_PI / 2);

    stage_part(&set, 0, LIMN_SHAPE_PLANE, ORIGIN, (limn_vec3){1, 1, 1},
               stage_paint(&set, (limn_rgb){0.7F, 0.7F, 0.72F}, 1));
    stage_part(&set, 0, LIMN_SHAPE_CYLINDER, ORIGIN, (limn_vec3){0.85, 0.14, 0.85}, paint.dark);
    stage_part(&set, waist, LIMN_SHAPE_CYLINDER, ORIGIN, (limn_vec3){0.62, 0.22, 0.62}, paint.steel);
    stage_part(&set, waist, LIMN_SHAPE_SPHERE, (limn_vec3){0, 0.22, 0}, (limn_vec3){0.52, 0.6, 0.52},
               paint.body);
    limb_add(&set, shoulder, BONE, 0.2, &paint);
    limb_add(&set, elbow, BONE, 0.15, &paint);
    hand_add(&set, wrist, &paint);
    stage_daylight(&set, (limn_vec3){-3, 5, 4});
    set.haze = 18;
    return set;
}

static bool draw(const example_frame *frame, limn_error *error) {
    stage set = arm_build(frame->context, ball_at(frame->time), error);
    return stage_show(&set, frame, (limn_vec3){3, 3.2, 6.6}, (limn_vec3){0.9, 1.15, 0});
}

// Going forwards through the joints must undo the trigonometry. The ray passes beside the upper finger.
static bool check(limn_context *context, limn_error *error) {
    stage set = arm_build(context, (limn_vec3){1.8, 1.5, 2.4}, error);
    const limn_vec3 top = {1.8 + 0.8 * 0.6 * BALL, 1.5 + 0.8 * BALL, 2.4 - 0.6 * 0.6 * BALL};
    return stage_expect_top(&set, "the ball's distance from its goal", top, 1e-4);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "robot_arm", .width = 640, .height = 360, .draw = draw, .check = check}, argc,
        argv);
}
