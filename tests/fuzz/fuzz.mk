FUZZERS := scene gltf obj stl ply nff collada image manifest font
FUZZ ?= $(FUZZERS)
FUZZ_CC ?= clang
SECONDS ?= 600
NEEDS_fuzz := $(CRITERION) clang:clang $(ASSIMP_NEEDS)
NEEDS_fuzzers := libclang-rt-dev:sanitizer/asan_interface.h

.PHONY: fuzz fuzzers
fuzz: $(BUILD)/fuzz/samples
	$(MAKE) fuzzers BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' ISAS=base ASSIMP_LIBRARY=
	sh tests/fuzz/run.sh $(BUILD)/fuzz $(SECONDS) $(FUZZ)

# The seeds are the files that the readers' tests write, so every finding that became a test is one too.
SAMPLE_SUITES := assimp_*|atmosphere|canvas_text|check*|decode|displacement|files|forms|gltf_*|mtl|nff|obj*|particles|ply|png|rehearsal|scene_*|stl|survey|text|variants
$(BUILD)/fuzz/samples: $(BUILD)/tests/unit
	rm -rf $@ && mkdir -p $@
	LIMN_SAMPLES='$(abspath $@)' $< --filter '@($(SAMPLE_SUITES))/*'

# The second make, which builds everything again with clang.
ifeq ($(MAKECMDGOALS),fuzzers)
fuzzers: $(FUZZ:%=$(BUILD)/bin/%)
override CFLAGS := -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all -DKERNEL_BASE_ONLY
# Only the readers and what they build steer the search. The engines are checked all the same.
STEERING := $(addprefix src/,formats/% image/% cli/% scene/% geometry/% canvas/font_check.o)
$(addprefix $(BUILD)/obj/,$(STEERING)): override CFLAGS += -fsanitize=fuzzer-no-link
$(BUILD)/obj/src/geometry/%: override CFLAGS += -fno-sanitize-coverage=trace-cmp

$(FUZZERS:%=$(BUILD)/bin/%): $(BUILD)/bin/%: $(call objects,tests/fuzz/%.c tests/fuzz/harness.c) \
    $(filter-out %/stb_read.o,$(LIBRARY_OBJECTS))
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer -Wl,--wrap=process_start $^ $(LIBS) -o $@
$(addprefix $(BUILD)/bin/,scene gltf manifest): $(call objects,tests/fuzz/json_mutator.c)
$(BUILD)/bin/manifest: $(BUILD)/obj/cli.a
$(BUILD)/bin/manifest: private LIBS += -Wl,--wrap=scandir

# From an archive, the linker takes only the parts of the program that reading a manifest needs.
$(BUILD)/obj/cli.a: $(filter-out %/main.o,$(CLI_OBJECTS))
	rm -f $@ && $(AR) qcs $@ $^
endif
