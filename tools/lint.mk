NEEDS_format := clang-format:clang-format
NEEDS_lint = $(NEEDS_format) clang-tidy:clang-tidy shellcheck:shellcheck $(NEEDS_compile-all)
NEEDS_compile-all = $(NEEDS_test) $(NEEDS_bench) $(SDL_NEEDS) $(MPI_NEEDS)

ALL_CODE := $(sort $(shell find $(wildcard include src tests bench examples) -name '*.[ch]' ! -path 'tests/frozen/*'))
FILES := $(ALL_CODE)
JOBS ?= $(shell nproc)

# Headers are checked through the files that include them. A ninth of the analyser's usual budget for each
# function keeps the whole run to minutes.
TIDY_FLAGS = $(PREPROCESS) -Itests -Ibench -DKERNEL_ISA=base $(CPPFLAGS) $(ASSIMP_FLAGS) $(MPI_FLAGS) -fno-caret-diagnostics \
    -Xclang -analyzer-config -Xclang max-nodes=25000

.PHONY: lint format compile-all
lint: packages
	@echo "clang-format, clang-tidy and shellcheck on $(words $(FILES)) files"
	@clang-format --dry-run --Werror $(FILES)
	@printf '%s\n' $(filter %.c,$(FILES)) | xargs -P $(JOBS) -I FILE clang-tidy --quiet FILE -- $(TIDY_FLAGS)
	@shellcheck .ci/run $(wildcard tools/*.sh tests/*/*.sh tests/docs/bin/* packaging/*.sh bench/*.sh)

format: packages
	@clang-format -i $(FILES)

# Also what CI does not run, such as the benchmarks, must compile without warnings.
compile-all: $(call objects,$(filter %.c,$(ALL_CODE)))
