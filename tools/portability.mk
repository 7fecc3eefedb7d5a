# make test-portability       the reference pictures, drawn by other compilers and on other processors
# make test-aarch64 ...       one of those configurations; REFERENCES=all takes no subset, however slow that is
GCC ?= gcc
CLANG ?= clang
AARCH64_CC ?= aarch64-linux-gnu-gcc

# What the slow configurations draw. The manifest says what each of the small cases stands for.
REFERENCE_SUBSET := small-* chess-raster surfaces-raster

# $(call build_apart,FOLDER,COMPILER,CFLAGS) gives a second make a build of its own.
build_apart = BUILD=$(BUILD)/$1 CC='$2' CFLAGS='$3' HAVE_SDL=
ARM64_ROOT = $(abspath $(BUILD))/aarch64/root

# The slowest come first, so that no core is left idle at the end.
CONFIGURATIONS := aarch64 clang-O2 gcc-O0 clang-O0 no-avx gcc-O2

# Only clang tells of arithmetic on a null pointer. As a trap, that needs no library.
POINTER_TRAPS := -fsanitize=pointer-overflow -fsanitize-trap=pointer-overflow

CONFIGURATION_gcc-O2 =
CONFIGURATION_gcc-O0 = $(call build_apart,gcc-O0,$(GCC),-O0)
CONFIGURATION_clang-O2 = $(call build_apart,clang-O2,$(CLANG),-O2) REFERENCES=$(or $(REFERENCES),widest)
CONFIGURATION_clang-O0 = $(call build_apart,clang-O0,$(CLANG),-O0 $(POINTER_TRAPS))
CONFIGURATION_no-avx = EMULATOR='qemu-x86_64 -cpu qemu64' CHECKED_ISAS=auto
CONFIGURATION_aarch64 = $(call build_apart,aarch64,$(AARCH64_CC),-O2) OBJCOPY=aarch64-linux-gnu-objcopy \
    CPPFLAGS='-isystem $(ARM64_ROOT)/usr/include' LDFLAGS=-L$(ARM64_ROOT)/usr/lib/aarch64-linux-gnu \
    EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(ARM64_ROOT)/usr/lib/aarch64-linux-gnu'

NEEDS_test-gcc-O2 := $(LIBRARY_NEEDS)
NEEDS_test-gcc-O0 := gcc:$(lastword $(GCC))
NEEDS_test-clang-O2 := clang:$(lastword $(CLANG))
NEEDS_test-clang-O0 := $(NEEDS_test-clang-O2)
NEEDS_test-no-avx := qemu-user:qemu-x86_64
NEEDS_test-aarch64 := gcc-aarch64-linux-gnu:$(lastword $(AARCH64_CC)) qemu-user:qemu-aarch64 \
    libc6-dev-arm64-cross:/usr/aarch64-linux-gnu/lib/libc.so

EMULATED := aarch64 no-avx
CONFIGURATIONS_HERE := $(filter-out $(if $(filter x86_64%,$(MACHINE)),,$(EMULATED)),$(CONFIGURATIONS))
NEEDS_test-portability := $(foreach name,$(CONFIGURATIONS_HERE),$(NEEDS_test-$(name)))

.PHONY: test-portability $(CONFIGURATIONS:%=test-%) check-pixels
test-portability: $(CONFIGURATIONS_HERE:%=test-%)
	@$(if $(filter $(EMULATED),$(CONFIGURATIONS_HERE)),,echo 'Skipped $(EMULATED): they need an x86-64 machine.')

$(CONFIGURATIONS:%=test-%): test-%: packages
	@$(MAKE) --no-print-directory check-pixels TITLE=$* $(CONFIGURATION_$*)

# These two use the ordinary build, which must be done before their makes start.
DRAWERS := $(PROGRAM) $(BUILD)/tests/lane_edges $(if $(filter all widest,$(REFERENCES)),$(EXAMPLES))
test-gcc-O2 test-no-avx: $(DRAWERS)

$(BUILD)/tests/lane_edges: $(call objects,$(wildcard tests/portability/lane_edges*.c)) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@

test-aarch64: $(BUILD)/aarch64/root/usr/include/jansson.h
$(BUILD)/aarch64/root/usr/include/jansson.h: | packages
	sh tools/fetch_arm64.sh $(ARM64_ROOT) libdeflate-dev libdeflate0 libstb-dev libjansson4 libjansson-dev

CHECKED_ISAS = $(ISAS)
check-pixels: $(DRAWERS)
	@EMULATOR='$(EMULATOR)' sh tools/check_pixels.sh $(TITLE) $(BUILD) '$(CHECKED_ISAS)' \
	    $(or $(REFERENCES),subset) '$(REFERENCE_SUBSET)' $(EXAMPLES)
