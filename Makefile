# make                        the libraries and the program; installs nothing, and names what is missing
# make demo                   renders a scene to $(BUILD)/demo.png
# make viewer                 limn-view and liblimn-window, which plain `make` builds only where SDL2 is
# make mpi                    limn-mpi, which plain `make` builds only where Open MPI is
# make install, uninstall     into or out of PREFIX, below DESTDIR; see docs/install.md
# make deb, make dist         a Debian package, and a tarball of the source
# make examples               the programs in examples/, to $(BUILD)/examples
# make test                   the tests; TEST_FLAGS goes to Criterion, as in TEST_FLAGS='--filter pool/*'
# make references             draws again the pictures in reference_images/ that `make test` finds changed
# make layout                 records the public structs and constants, which `make test` holds to the soname
# make gallery                draws again the pictures in docs/gallery.md, by the commands there
# make test-report            tries the HTML report of `limn check` in headless Chromium
# make test-viewer            drives the viewer's window under Xvfb
# make test-mpi               runs limn-mpi with mpirun on this machine
# make test-install           installs that package and a git clone into a scratch folder, and uses them
# make test-docs              runs the commands and code in the manual
# make test-portability       checks the pixels with other compilers, and on emulated processors
# make test-sanitizers        the tests under ASan and UBSan, and threaded renders under TSan
# make fuzz                   libFuzzer on each parser
# make conformance DATA=DIR   the tests that need the sample models and images in DIR
# make lint, make format      clang-format, clang-tidy and ShellCheck; FILES narrows them to some C files
# make bench [DATA=DIR]       speed against other renderers; the part with POV-Ray needs the scenes in DIR/spd
#
# All but plain make, install and dist install the Debian packages that they lack. Everything is built in $(BUILD).
BUILD ?= build
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
NM ?= nm
VERSION := $(shell sed -n 's/^.define LIMN_VERSION "\(.*\)"/\1/p' include/limn/base.h)
# Goes up whenever a public struct or constant changes, since programs must then be compiled again.
SOVERSION := 1
SONAME := liblimn.so.$(SOVERSION)

WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
# These come after CFLAGS, since identical pixels depend on them.
EXACT_FLOATS := -fno-fast-math -ffp-contract=off -fno-math-errno
PREPROCESS := -std=c11 -D_GNU_SOURCE -Iinclude -Isrc
COMPILE = $(CC) $(PREPROCESS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXACT_FLOATS) $(FILE_FLAGS) \
    -pthread -fPIC -fno-semantic-interposition -fvisibility=hidden -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread
LIBS := -ljansson -ldeflate -lm

# A file named *.simd.c is compiled once for each instruction set (see src/base/kernel.h).
# The compiler may be yet to be installed, and will then be the machine's own.
MACHINE := $(shell ($(CC) -dumpmachine || uname -m) 2>/dev/null)
ISAS := base $(if $(filter x86_64%,$(MACHINE)),avx2 avx512)
ISA_FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt
ISA_FLAGS_avx512 := $(ISA_FLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %.simd.c,$1)) \
    $(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/obj/%.$(isa).o,$(filter %.simd.c,$1)))

LIBRARY_OBJECTS := $(call objects,$(filter-out src/cli/% src/cluster/% src/viewer/% src/window/%,$(wildcard src/*/*.c src/*/*/*.c)))
EMBEDDED_FILES := $(addprefix src/cli/check/page.,html css js)
CLI_OBJECTS := $(call objects,$(wildcard src/cli/*.c src/cli/*/*.c)) $(EMBEDDED_FILES:%=$(BUILD)/embedded/%.o)
LIBRARIES := $(BUILD)/lib/liblimn.a $(BUILD)/lib/liblimn.so
PROGRAM := $(if $(wildcard src/cli/*.c),$(BUILD)/bin/limn)

# What each goal needs beyond the library's own, as DEBIAN_PACKAGE:HEADER or DEBIAN_PACKAGE:COMMAND.
# To make a new goal install its packages, give it a NEEDS_ variable.
LIBRARY_NEEDS := $(if $(findstring clang,$(CC)),clang,gcc):$(firstword $(CC)) binutils:$(OBJCOPY) \
    libc6-dev:stdio.h libstb-dev:stb/stb_image.h libdeflate-dev:libdeflate.h libjansson-dev:jansson.h
NEEDS_demo := $(LIBRARY_NEEDS)
GOAL_NEEDS = $(strip $(foreach goal,$(MAKECMDGOALS),$(NEEDS_$(goal))))

.PHONY: all clean demo packages
.DELETE_ON_ERROR:
all: $(LIBRARIES) $(PROGRAM)

demo: all
	$(BUILD)/bin/limn render scenes/loggia.json --samples 8 --size 1280x720 -o $(BUILD)/demo.png
	@echo "Wrote $(BUILD)/demo.png"

# Every object waits for this one step, so that parallel jobs and several goals share one installation.
packages:
	@CC='$(CC) $(CPPFLAGS)' sh tools/packages.sh $(if $(GOAL_NEEDS),install,check) \
	    $(sort $(LIBRARY_NEEDS) $(GOAL_NEEDS))

clean:
	rm -rf $(BUILD)

$(BUILD)/obj/%.o: %.c Makefile | packages
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

# The file page.css becomes the array EMBEDDED_page_css, which ends in a NUL.
$(BUILD)/embedded/%.o: % | packages
	@mkdir -p $(@D)
	{ echo 'const unsigned char EMBEDDED_$(subst .,_,$(<F))[] = {'; \
	    od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } >$(@:.o=.c)
	$(COMPILE) -c $(@:.o=.c) -o $@

# stb breaks the aliasing rules, and on a damaged file its signed arithmetic may overflow.
$(BUILD)/obj/src/image/stb_%.o $(BUILD)/obj/src/canvas/stb_%.o: FILE_FLAGS := -fno-strict-aliasing -fwrapv -fno-sanitize=shift

define kernel_rule
$$(BUILD)/obj/%.$1.o: %.simd.c Makefile | packages
	@mkdir -p $$(@D)
	$$(COMPILE) -DKERNEL_ISA=$1 $$(ISA_FLAGS_$1) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# One merged object with the internal names made local, so that they cannot clash with a user's.
define archive
@mkdir -p $(@D)
$(CC) -r -nostdlib $^ -o $(BUILD)/obj/$(@F:.a=.o)
$(OBJCOPY) --localize-hidden $(BUILD)/obj/$(@F:.a=.o)
rm -f $@ && $(AR) rcs $@ $(BUILD)/obj/$(@F:.a=.o)
endef

$(BUILD)/lib/liblimn.a: $(LIBRARY_OBJECTS)
	$(archive)

$(BUILD)/lib/liblimn.so: $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined $^ $(LIBS) -o $(@D)/$(SONAME)
	ln -sf $(SONAME) $@

# A program holds and exports the whole library, since a shader that --shader loads may call any of it.
LINK_PROGRAM = $(LINK) -rdynamic $(filter %.o,$^) -Wl,--whole-archive $(filter %.a,$^) -Wl,--no-whole-archive $(LIBS) -ldl
$(BUILD)/bin/limn: $(CLI_OBJECTS) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK_PROGRAM) -o $@

include src/formats/assimp/assimp.mk src/viewer/viewer.mk src/cluster/cluster.mk examples/examples.mk tests/tests.mk $(sort $(wildcard tools/*.mk))
-include bench/bench.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
