#include "base/cpu.h"
#include "support/support.h"

#include <sched.h>
#include <stdlib.h>

static int32_t quota_for(const char *membership) {
    return cpu_quota(test_write_text("membership", membership), test_path("groups"));
}

Test(cpu, the_tightest_quota_of_any_ancestor_counts) {
    test_write_text("groups/cpu.max", "max 100000\n");
    test_write_text("groups/pod/cpu.max", "250000 100000\n");
    test_write_text("groups/pod/loose/cpu.max", "800000 100000\n");
    test_write_text("groups/pod/tight/cpu.max", "5000 100000\n");
    cr_assert_eq(quota_for("0::/\n"), INT32_MAX);
    cr_assert_eq(quota_for("0::/pod/loose\n"), 3);
    cr_assert_eq(quota_for("0::/pod/tight\n"), 1);
}

Test(cpu, version_1_groups_count_even_when_only_their_root_is_mounted) {
    test_write_text("groups/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
    test_write_text("groups/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    cr_assert_eq(quota_for("5:memory:/box/1\n4:cpu,cpuacct:/box/1\n"), 2);
    test_write_text("groups/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    cr_assert_eq(quota_for("4:cpu,cpuacct:/\n"), INT32_MAX);
}

Test(cpu, missing_or_odd_files_mean_no_quota) {
    cr_assert_eq(cpu_quota(test_path("absent"), test_path("groups")), INT32_MAX);
    test_write_text("groups/cpu.max", "100000 0\n");
    cr_assert_eq(quota_for("nonsense\n\n0:\n0::/\n"), INT32_MAX);
}

Test(cpu, affinity_limits_the_default_threads) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    cr_assert_eq(sched_setaffinity(0, sizeof one, &one), 0);
    cr_assert_eq(limn_context_threads(test_context()), 1);
}

Test(cpu, the_environment_chooses_the_instruction_set) {
    limn_isa isa = LIMN_ISA_AUTO;
    limn_error error;
    cr_assert_eq(setenv("LIMN_ISA", "base", 1), 0);
    cr_assert(cpu_choose_isa(LIMN_ISA_AUTO, &isa, &error) && isa == LIMN_ISA_BASE);
    cr_assert_eq(setenv("LIMN_ISA", "mmx", 1), 0);
    cr_assert_not(cpu_choose_isa(LIMN_ISA_AUTO, &isa, &error));
    assert_contains(error.message, "LIMN_ISA is 'mmx'");
    cr_assert(cpu_choose_isa(LIMN_ISA_BASE, &isa, &error), "the caller's own choice comes first");
}
