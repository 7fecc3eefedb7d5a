# Each bench/NAME.c is a program that times limn beside one peer. `make bench BENCH=NAME` runs just that one.
NEEDS_bench := libembree-dev:embree3/rtcore.h libosmesa6-dev:GL/osmesa.h libassimp-dev:assimp/cimport.h
BENCH := raster trace spd startup scaling diff load viewer
BENCH_LIBS_raster := -lOSMesa
BENCH_LIBS_startup := -lOSMesa
BENCH_LIBS_trace := -lembree3
BENCH_LIBS_load := -lassimp

# The scenes for spd are in DATA/spd. Without them it is skipped, and POV-Ray is not installed.
BENCH_DATA := $(or $(DATA),$(patsubst %/spd,%,$(wildcard ../shared/data/spd)))
NEEDS_bench += $(and $(filter bench,$(MAKECMDGOALS)),$(filter spd,$(BENCH)),$(BENCH_DATA),povray:povray)
NEEDS_bench += $(and $(filter bench,$(MAKECMDGOALS)),$(filter diff,$(BENCH)),imagemagick:compare)

# So are the models for viewer, which needs SDL2 and an X server of its own.
BENCH_VIEWER := $(and $(filter bench,$(MAKECMDGOALS)),$(filter viewer,$(BENCH)),$(BENCH_DATA),$(VIEWER))
NEEDS_bench += $(and $(BENCH_VIEWER),$(SDL_NEEDS) xvfb:Xvfb)

.PHONY: bench
bench: $(BENCH:%=$(BUILD)/bench/%) | $(PROGRAM) $(BENCH_VIEWER)
	@set -e; for program in $^; do LIMN_DATA='$(BENCH_DATA)' LIMN_PROGRAM='$(abspath $(PROGRAM))' $$program; done

$(BUILD)/obj/bench/%.o: PREPROCESS += -Ibench
$(BUILD)/bench/raster $(BUILD)/bench/startup: $(call objects,$(wildcard bench/peers/llvmpipe*.c))
$(BUILD)/bench/trace: $(call objects,bench/peers/embree.c)
$(BUILD)/bench/spd: $(call objects,bench/peers/povray.c)
$(BUILD)/bench/load: $(call objects,bench/peers/assimp.c)
$(patsubst %.c,$(BUILD)/%,$(wildcard bench/*.c)): $(BUILD)/bench/%: $(BUILD)/obj/bench/%.o \
    $(call objects,$(wildcard bench/support/*.c)) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK) $(filter %.o,$^) $(BUILD)/lib/liblimn.a $(LIBS) $(BENCH_LIBS_$*) -o $@
