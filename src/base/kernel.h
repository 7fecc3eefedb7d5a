// One source, several instruction sets. The Makefile compiles each *.simd.c file once for each, with
// KERNEL_ISA set to base, avx2 or avx512, and that name becomes the suffix of the file's functions:
//
//     KERNEL_DECLARE(void, blur, (float *row));        in a header
//     void KERNEL(blur)(float *row) { ... }            in blur.simd.c; other kernels call KERNEL(blur)
//     KERNEL_FOR(context->isa, blur)(row);             anywhere else
#ifndef BASE_KERNEL_H
#define BASE_KERNEL_H

#include <limn/base.h>

#define KERNEL_JOIN(name, isa) name##_##isa
#define KERNEL_SUFFIX(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL(name) KERNEL_SUFFIX(name, KERNEL_ISA)

#if defined(__x86_64__) && !defined(KERNEL_BASE_ONLY) // the fuzzers compile each kernel once
#define KERNEL_DECLARE(result, name, parameters)                                                             \
    result name##_base parameters;                                                                           \
    result name##_avx2 parameters;                                                                           \
    result name##_avx512 parameters
#define KERNEL_FOR(isa, name)                                                                                \
    ((isa) == LIMN_ISA_AVX512 ? name##_avx512 : (isa) == LIMN_ISA_AVX2 ? name##_avx2 : name##_base)
#else
#define KERNEL_DECLARE(result, name, parameters) result name##_base parameters
#define KERNEL_FOR(isa, name) ((void)(isa), name##_base)
#endif

#endif
