#include "cli/shell.h"

Test(arguments, help_and_version_go_to_standard_output) {
    cr_assert_str_eq(assert_runs("limn --version"), "limn " LIMN_VERSION "\n");
    assert_contains(assert_runs("limn -h"), "render");
    assert_contains(assert_runs("limn info --help"), "Examples:\n  limn info");
    assert_contains(assert_runs("limn render absent.glb -h"), "--anisotropy N");
    cr_assert_str_eq(assert_runs("limn help render"), assert_runs("limn render --help"));
    cr_assert_str_eq(assert_runs("for c in '' render info diff; do limn $c --help; done | awk 'length > 80'"),
                     "");
    assert_fails("limn --help >/dev/full", "standard output: cannot write: No space left");
}

Test(arguments, the_gnu_spellings_are_all_the_same) {
    assert_runs("limn render --size 9x7 -o a.png wedge.obj");
    assert_runs("limn render wedge.obj --size=1x1 --size=9x7 --output=b.png && cmp a.png b.png");
    assert_runs("cp wedge.obj ./--size && limn render -oc.png --size 9x7 -- --size && cmp a.png c.png");
}

Test(arguments, a_slip_gets_the_nearest_name) {
    assert_fails("limn rendr", "did you mean 'render'?");
    assert_fails("limn wedge.obj", "did you mean 'limn render wedge.obj'?");
    assert_fails("limn render wedge.obj --szie=1x1", "unknown option '--szie'; did you mean '--size'?");
    assert_fails("limn render wedge.obj --aniso 2", "did you mean '--anisotropy'?");
    assert_fails("limn render wedge.obj -output a.png", "did you mean '--output'?");
    assert_fails("limn render wedge.obj --pass colour", "did you mean 'color'?");
    assert_fails("limn render wedge.obj --zzz", "unknown option '--zzz'; --help lists them");
}

// The input is absent, so these also show that flags are checked before it is opened.
Test(arguments, bad_values_name_their_flag) {
    assert_fails("limn render absent --size", "--size needs a value: WxH");
    assert_fails("limn render absent -o --size 1x1", "-o needs a value");
    assert_fails("limn render absent --size 0x5", "--size '0x5'");
    assert_fails("limn render absent --size 640", "--size '640'");
    assert_fails("limn render absent --size 5x5x5", "--size '5x5x5'");
    assert_fails("limn render absent --size 4294967297x1", "from 1 to 32768");
    assert_fails("limn render absent --samples 4097", "from 1 to 4096");
    assert_fails("limn render absent --samples 8 --max-samples 4",
                 "--max-samples 4 is less than --samples 8");
    assert_fails("limn render absent --light-samples 0", "from 1 to 256");
    assert_fails("limn render absent --max-depth 0", "--max-depth '0'");
    assert_fails("limn render absent --min-weight 1.5", "expected a number from 0 to 1");
    assert_fails("limn render absent --min-weight nan", "--min-weight 'nan'");
    assert_fails("limn render absent --min-weight ''", "--min-weight ''");
    assert_fails("limn render absent --occlusion-distance -1", "0 or more");
    assert_fails("limn render absent --occlusion-distance 1e99", "0 or more");
    assert_fails("limn render absent --occlusion-distance 2m", "--occlusion-distance '2m'");
    assert_fails("limn render absent --shadows of", "did you mean 'off'?");
    assert_fails("limn render absent --threads -1", "--threads '-1'");
    assert_fails("limn render absent --repeat 1.5", "whole number");
    assert_fails("limn render absent --background '#12345g'", "--background '#12345g'");
    assert_fails("limn render absent --region 1,2,0,4", "--region '1,2,0,4'");
    assert_fails("limn render absent --region 5,0,6,1 --size 10x10", "outside the 10x10 frame");
    assert_fails("limn render absent --camera a --view top", "--camera and --view");
    assert_fails("limn render absent --confine wedge.obj", "not a folder");
    assert_fails("limn render absent -o ''", "empty");
    assert_fails("limn render absent -o a.webp", "cannot write '.webp'");
    assert_fails("limn render absent -o '{nmae}.png'", "only {name}");
    assert_fails("limn info absent --json=yes", "--json takes no value");
}

Test(arguments, operands_are_counted) {
    assert_fails("limn", "no command");
    assert_fails("limn render --size 1x1", "needs a model");
    assert_fails("limn info wedge.obj square.gltf", "takes one model");
}

Test(arguments, control_characters_never_come_back) {
    assert_fails("limn render '--a\nb\x1B[0m\x9B'", "'--a?b?[0m?'");
    assert_fails("limn info 'a\nb.obj'", "a?b.obj: cannot open");
}
