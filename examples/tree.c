// A cherry tree from a grammar (an L-system). One rule rewrites every bud, again and again, and a turtle then
// reads the word:
//   F  grows a branch     &  leans over     [  starts a smaller shoot
//   A  a bud, in bloom    /  turns round    ]  goes back to where that started
#include "common/stage.h"
#include "common/view.h"

#include <string.h>

enum {
    GENERATIONS = 6,
    MAX_WORD = 8192,
    PETALS = 9
};

typedef struct turtle {
    limn_mat4 place; // it heads up its own y axis
    double length, radius;
} turtle;

static const char RULE[] = "F/[&A]/[&A]/[&A]";
static const double TAPER = 0.62;
static char word[MAX_WORD] = "A";

static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    for (int32_t generation = 0; generation < GENERATIONS; generation++) {
        char next[MAX_WORD] = {0};
        size_t length = 0;
        for (const char *letter = word; *letter != '\0' && length + sizeof RULE < MAX_WORD; letter++) {
            const size_t count = *letter == 'A' ? sizeof RULE - 1 : 1;
            memcpy(next + length, *letter == 'A' ? RULE : letter, count);
            length += count;
        }
        memcpy(word, next, sizeof word);
    }
    return true;
}

static void branch_grow(stage *set, turtle *self, limn_id bark) {
    const limn_mat4 half = limn_mat4_translation((limn_vec3){0, self->length / 2, 0});
    const limn_mat4 middle = limn_mat4_multiply(self->place, half);
    const limn_mat4 size = limn_mat4_scaling((limn_vec3){self->radius, self->length / 2, self->radius});
    stage_node(set, (limn_node_desc){.transform = limn_mat4_multiply(middle, size),
                                     .shape = {.type = LIMN_SHAPE_CONE, .top_radius = (float)TAPER},
                                     .material = bark});
    self->place = limn_mat4_multiply(middle, half);
}

static void bud_open(stage *set, const turtle *self, uint32_t seed, const limn_id pinks[3]) {
    for (uint32_t i = 3 * PETALS * seed; i < 3 * PETALS * (seed + 1); i += 3) {
        const limn_vec3 offset = {example_random(i) - 0.5, example_random(i + 1) - 0.5,
                                  example_random(i + 2) - 0.5};
        stage_ball(set, 0, limn_mat4_point(&self->place, limn_vec3_scale(offset, 0.55)), 0.042,
                   pinks[i / 3 % 3]);
    }
}

static void tree_grow(stage *set, double wind) {
    const limn_id bark = stage_paint(set, (limn_rgb){0.16F, 0.09F, 0.06F}, 1);
    const limn_id pinks[3] = {stage_paint(set, (limn_rgb){1, 0.45F, 0.56F}, 1),
                              stage_paint(set, (limn_rgb){1, 0.66F, 0.72F}, 1),
                              stage_paint(set, (limn_rgb){1, 0.86F, 0.86F}, 1)};
    turtle stack[GENERATIONS + 1] = {{limn_mat4_identity(), 1.4, 0.24}};
    turtle *top = stack;
    for (uint32_t i = 0; word[i] != '\0'; i++) {
        const double chance = example_random(i) - 0.5; // no two branches are quite alike
        switch (word[i]) {
        case 'F':
            branch_grow(set, top, bark);
            break;
        case 'A':
            bud_open(set, top, i, pinks);
            break;
        case '&':
            top->place = limn_mat4_multiply(
                top->place, limn_mat4_rotation((limn_vec3){1, 0, 0}, 0.62 + 0.4 * chance + wind));
            break;
        case '/':
            top->place =
                limn_mat4_multiply(top->place, limn_mat4_rotation((limn_vec3){0, 1, 0}, 2.1 + 0.6 * chance));
            break;
        case '[':
            top[1] = (turtle){top->place, top->length * (0.78 + 0.3 * chance), top->radius * TAPER};
            top++;
            break;
        default:
            top--;
        }
    }
}

static bool draw(const example_frame *frame, limn_error *error) {
    stage set = stage_open(frame->context, (limn_rgb){0.42F, 0.6F, 0.85F}, error);
    set.haze = 34;
    tree_grow(&set, 0.015 * limn_scalar_sin(2 * frame->time));
    stage_part(&set, 0, LIMN_SHAPE_SPHERE, (limn_vec3){0, -5.98, 0}, (limn_vec3){18, 6, 18},
               stage_paint(&set, (limn_rgb){0.24F, 0.42F, 0.08F}, 1));
    stage_daylight(&set, (limn_vec3){-3, 4, 4});
    return stage_show(&set, frame, view_orbit(13.5, 2.2, frame->time / 8), (limn_vec3){0, 2.5, 0});
}

// Buds triple each generation, and each leaves a branch behind: a geometric series.
static bool check(limn_context *context, limn_error *error) {
    const double buds = limn_scalar_pow(3, GENERATIONS);
    stage set = stage_open(context, (limn_rgb){0, 0, 0}, error);
    tree_grow(&set, 0);
    const bool ok =
        set.scene != NULL && example_expect("branches and petals", limn_scene_describe(set.scene).shapes,
                                            (buds - 1) / 2 + PETALS * buds, 0.5, error);
    limn_scene_destroy(set.scene);
    return ok;
}

int main(int argc, char **argv) {
    return example_run(
        &(example){
            .name = "tree", .width = 640, .height = 360, .set_up = set_up, .draw = draw, .check = check},
        argc, argv);
}
