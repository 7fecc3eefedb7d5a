// The lane functions at the values on which processors disagree, in the instruction set that LIMN_ISA names.
// A plain program, since a cross build has no Criterion.
#include "portability/lane_edges.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

// Each is tried with both signs. Fractions end at 2^23, and int32_t at 2^31.
static const float MAGNITUDES[] = {
    0,       FLT_TRUE_MIN,  FLT_MIN, 0.49999997F,    0.5F,     0.99999994F, 1,
    1.5F,    2.5F,          200,     0x1p23F - 0.5F, 0x1p23F,  0x1p23F + 1, 0x1p31F - 128,
    0x1p31F, 0x1p31F + 256, 0x1p32F, FLT_MAX,        INFINITY, NAN};

enum {
    VALUES = 2 * sizeof MAGNITUDES / sizeof MAGNITUDES[0]
};

int main(void) {
    limn_error error;
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 1}, &error);
    if (context == NULL) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    const limn_isa isa = limn_context_isa(context);
    limn_context_destroy(context);

    float values[VALUES];
    for (int32_t i = 0; i < VALUES; i++) {
        values[i] = i % 2 == 0 ? MAGNITUDES[i / 2] : -MAGNITUDES[i / 2];
    }
    const tally result = KERNEL_FOR(isa, lane_edges_check)(values, VALUES);
    printf("%d of %d lane answers are right\n", result.answers - result.wrong, result.answers);
    return result.wrong == 0 && result.answers > 0 ? 0 : 1;
}
