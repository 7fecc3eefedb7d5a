// What the machine lets this process use.
#ifndef BASE_CPU_H
#define BASE_CPU_H

#include <limn/base.h>

// The cores in the affinity mask, or fewer if a control group's quota says so.
int32_t cpu_usable_cores(void);

// The tightest CPU quota, in cores rounded up, on the groups listed in `membership` (the format of
// /proc/self/cgroup) and their ancestors under `mount`. INT32_MAX when there is none.
int32_t cpu_quota(const char *membership, const char *mount);

// Resolves LIMN_ISA_AUTO, and refuses an instruction set that the CPU lacks.
bool cpu_choose_isa(limn_isa wanted, limn_isa *chosen, limn_error *error);

#endif
