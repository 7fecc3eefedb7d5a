#include "base/cpu.h"

#include "base/error.h"
#include "base/numbers.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Reads up to two numbers from a control file; what is absent or "max" reads as 0.
static void read_numbers(const char *folder, const char *name, int64_t numbers[2]) {
    char path[2 * PATH_MAX];
    char line[64] = "";
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        if (fgets(line, sizeof line, file) == NULL) {
            line[0] = '\0';
        }
        (void)fclose(file);
    }
    char *rest = NULL;
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static int32_t folder_quota(const char *folder) {
    int64_t limit[2]; // microseconds of CPU time, in each period of so many microseconds
    read_numbers(folder, "cpu.max", limit);
    if (limit[0] <= 0) { // cgroup v1 has a file for each
        int64_t period[2];
        read_numbers(folder, "cpu.cfs_quota_us", limit);
        read_numbers(folder, "cpu.cfs_period_us", period);
        limit[1] = period[0];
    }
    if (limit[0] <= 0 || limit[1] <= 0) {
        return INT32_MAX;
    }
    return (int32_t)MIN((limit[0] - 1) / limit[1] + 1, INT32_MAX);
}

// A line is "id:controllers:/path". Version 1 mounts each list of controllers under its own name.
static int32_t group_quota(char *line, const char *mount) {
    char *controllers = strchr(line, ':');
    char *group = controllers != NULL ? strchr(++controllers, ':') : NULL;
    if (group == NULL) {
        return INT32_MAX;
    }
    *group++ = '\0';
    if (controllers[0] != '\0' && strstr(controllers, "cpu") == NULL) {
        return INT32_MAX;
    }
    group[strcspn(group, "\n")] = '\0';
    int32_t quota = INT32_MAX;
    for (char *end = group + strlen(group); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        char folder[PATH_MAX];
        (void)snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers, group);
        const int32_t here = folder_quota(folder);
        quota = MIN(quota, here);
    }
    return quota;
}

int32_t cpu_quota(const char *membership, const char *mount) {
    int32_t quota = INT32_MAX;
    FILE *file = fopen(membership, "re");
    if (file != NULL) {
        char line[PATH_MAX];
        while (fgets(line, sizeof line, file) != NULL) {
            const int32_t here = group_quota(line, mount);
            quota = MIN(quota, here);
        }
        (void)fclose(file);
    }
    return quota;
}

int32_t cpu_usable_cores(void) {
    cpu_set_t allowed;
    const int64_t cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                              : sysconf(_SC_NPROCESSORS_ONLN);
    const int32_t quota = cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return (int32_t)CLAMP(MIN(cores, quota), 1, LIMN_MAX_THREADS);
}

static limn_isa widest_isa(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
        const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
        return avx512 ? LIMN_ISA_AVX512 : LIMN_ISA_AVX2;
    }
#endif
    return LIMN_ISA_BASE;
}

const char *limn_isa_name(limn_isa isa) {
    static const char *const names[] = {"auto", "base", "avx2", "avx512"};
    return (uint32_t)isa <= LIMN_ISA_AVX512 ? names[isa] : "unknown";
}

static bool isa_from_environment(limn_isa *isa, limn_error *error) {
    const char *name = getenv("LIMN_ISA");
    if (name == NULL || name[0] == '\0') {
        return true;
    }
    for (limn_isa candidate = LIMN_ISA_AUTO; candidate <= LIMN_ISA_AVX512; candidate++) {
        if (strcmp(name, limn_isa_name(candidate)) == 0) {
            *isa = candidate;
            return true;
        }
    }
    return fail(error, LIMN_ERROR_ARGUMENT, "LIMN_ISA is '%s', but must be base, avx2 or avx512", name);
}

bool cpu_choose_isa(limn_isa wanted, limn_isa *chosen, limn_error *error) {
    if (!check_range("isa", wanted, LIMN_ISA_AUTO, LIMN_ISA_AVX512, error) ||
        (wanted == LIMN_ISA_AUTO && !isa_from_environment(&wanted, error))) {
        return false;
    }
    const limn_isa widest = widest_isa();
    if (wanted > widest) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "this CPU lacks the instruction set %s; its widest is %s",
                    limn_isa_name(wanted), limn_isa_name(widest));
    }
    *chosen = wanted == LIMN_ISA_AUTO ? widest : wanted;
    return true;
}
