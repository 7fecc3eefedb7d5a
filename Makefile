# Everything is written under $(BUILD). Plain `make` never installs a package.
BUILD ?= build
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
PKG_CONFIG ?= pkg-config
SONAME := liblimn.so.0

WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
# These come after CFLAGS, since identical pixels depend on them.
EXACT_FLOATS := -fno-fast-math -ffp-contract=off -fno-math-errno
PREPROCESS := -std=c11 -D_GNU_SOURCE -Iinclude -Isrc
COMPILE = $(CC) $(PREPROCESS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXACT_FLOATS) \
    -pthread -fPIC -fvisibility=hidden -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread
LIBS := -ljansson -ldeflate -lm

# A file named *.simd.c is compiled once for each instruction set (see src/base/kernel.h).
ISAS := base $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
ISA_FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt
ISA_FLAGS_avx512 := $(ISA_FLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %.simd.c,$1)) \
    $(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/obj/%.$(isa).o,$(filter %.simd.c,$1)))

LIBRARY_OBJECTS := $(call objects,$(filter-out src/cli/%,$(wildcard src/*/*.c src/*/*/*.c)))
CLI_OBJECTS := $(call objects,$(wildcard src/cli/*.c))
TEST_OBJECTS := $(call objects,$(filter-out tests/conformance/%,$(wildcard tests/*/*.c)))

.PHONY: all clean
.DELETE_ON_ERROR:
all: $(BUILD)/lib/liblimn.a $(BUILD)/lib/liblimn.so $(if $(wildcard src/cli/*.c),$(BUILD)/bin/limn)

clean:
	rm -rf $(BUILD)

$(BUILD)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

# stb breaks the aliasing rules, and on a damaged file its signed arithmetic may overflow.
$(BUILD)/obj/src/image/stb_%.o: EXACT_FLOATS += -fno-strict-aliasing -fwrapv -fno-sanitize=shift

define kernel_rule
$$(BUILD)/obj/%.$1.o: %.simd.c Makefile
	@mkdir -p $$(@D)
	$$(COMPILE) -DKERNEL_ISA=$1 $$(ISA_FLAGS_$1) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# One merged object with the internal names made local, so that they cannot clash with a user's.
$(BUILD)/lib/liblimn.a: $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(CC) -r -nostdlib $^ -o $(BUILD)/obj/liblimn.o
	$(OBJCOPY) --localize-hidden $(BUILD)/obj/liblimn.o
	rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/liblimn.o

$(BUILD)/lib/liblimn.so: $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined $^ $(LIBS) -o $(@D)/$(SONAME)
	ln -sf $(SONAME) $@

$(BUILD)/bin/limn: $(CLI_OBJECTS) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@

# Tests link the objects themselves, so that they can reach a room's internal functions.
$(BUILD)/obj/tests/%.o: PREPROCESS += -Itests
$(BUILD)/tests/unit: $(TEST_OBJECTS) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -lcriterion -o $@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
