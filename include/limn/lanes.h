// SIMD maths for shaders. A limn_vf holds one float for each of LIMN_LANES vertices or fragments, and C's
// operators work on all of them at once. A comparison gives a limn_vi mask: -1 where true, 0 where false.
//
//     LIMN_FOR_LANES (i, batch->count) {
//         limn_vf3 normal = limn_normalize(limn_load3(batch->varyings, i));
//         limn_store(batch->color[0], i, limn_saturate(normal.y));
//     }
//
// The width follows the flags of the file being compiled (-mavx2, -mavx512f); results never do, provided
// that it is compiled with -ffp-contract=off and without -ffast-math.
// LIMN_X86 and LIMN_INLINE only serve these headers, and may change.
#ifndef LIMN_LANES_H
#define LIMN_LANES_H

#include <limn/lanes/functions.h>
#include <limn/lanes/types.h>
#include <limn/lanes/vectors.h>

#endif
