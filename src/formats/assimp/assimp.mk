# Assimp's headers name no version, and its structures change between minor versions. So limn loads only the
# very file that was installed with the headers. ASSIMP_LIBRARY=PATH names another; empty, it builds without.
ASSIMP_LIBRARY ?= $(realpath $(shell $(CC) -print-file-name=libassimp.so 2>/dev/null))
ASSIMP_FLAGS = $(if $(ASSIMP_LIBRARY),-DASSIMP_LIBRARY='"$(ASSIMP_LIBRARY)"')
ASSIMP_NEEDS := libassimp-dev:assimp/cimport.h
ASSIMP_OBJECTS := $(call objects,$(wildcard src/formats/assimp/import*.c))
LIBS += -ldl

$(ASSIMP_OBJECTS): FILE_FLAGS = $(ASSIMP_FLAGS)
$(ASSIMP_OBJECTS): $(BUILD)/obj/assimp_library

# Changes when Assimp is installed, upgraded or removed.
$(BUILD)/obj/assimp_library: packages
	@mkdir -p $(@D)
	@echo '$(ASSIMP_LIBRARY)' | cmp -s - $@ || echo '$(ASSIMP_LIBRARY)' >$@
