# Each bench/NAME.c is a program that times limn beside one peer. `make bench BENCH=NAME` runs just that one.
NEEDS_bench := libosmesa6-dev:GL/osmesa.h
BENCH := raster
BENCH_LIBS_raster := -lOSMesa

.PHONY: bench
bench: $(BENCH:%=$(BUILD)/bench/%)
	@set -e; for program in $^; do $$program; done

$(BUILD)/obj/bench/%.o: PREPROCESS += -Ibench
$(BUILD)/bench/raster: $(call objects,bench/peers/llvmpipe.c)
$(BENCH:%=$(BUILD)/bench/%): $(BUILD)/bench/%: $(BUILD)/obj/bench/%.o \
    $(call objects,$(wildcard bench/support/*.c)) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK) $(filter %.o,$^) $(BUILD)/lib/liblimn.a $(LIBS) $(BENCH_LIBS_$*) -o $@
