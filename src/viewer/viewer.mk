# The window library and the viewer need SDL2. Plain `make` builds them where it is installed; `make viewer`
# installs it.
SDL_NEEDS := libsdl2-dev:SDL2/SDL.h
NEEDS_viewer := $(SDL_NEEDS)
HAVE_SDL := $(or $(filter viewer test-viewer test-docs,$(MAKECMDGOALS)),\
    $(shell $(CC) $(CPPFLAGS) -E -include SDL2/SDL_version.h -x c /dev/null >/dev/null 2>&1 && echo yes))

WINDOW_OBJECTS := $(call objects,$(wildcard src/window/*.c))
WINDOW_LIBRARIES := $(BUILD)/lib/liblimn-window.a $(BUILD)/lib/liblimn-window.so
VIEWER := $(BUILD)/bin/limn-view
OPTION_OBJECTS := $(call objects,$(addprefix src/cli/,messages.c options.c paths.c progress.c sequence.c render_options.c \
    render_values.c values.c write_options.c))
VIEWER_OBJECTS := $(call objects,$(wildcard src/viewer/*.c) src/cli/shader_library.c) $(OPTION_OBJECTS)

.PHONY: viewer
viewer: $(PROGRAM) $(VIEWER) $(WINDOW_LIBRARIES)
all: $(if $(HAVE_SDL),viewer)

$(BUILD)/lib/liblimn-window.a: $(WINDOW_OBJECTS)
	$(archive)

$(BUILD)/lib/liblimn-window.so: $(WINDOW_OBJECTS) $(BUILD)/lib/liblimn.so src/window/exports.map
	$(LINK) -shared -Wl,-soname,$(@F).$(SOVERSION) -Wl,--no-undefined -Wl,--version-script=src/window/exports.map \
	    $(WINDOW_OBJECTS) -L$(@D) -llimn -lSDL2 -o $@.$(SOVERSION)
	ln -sf $(@F).$(SOVERSION) $@

$(VIEWER) $(BUILD)/tests/limn-view: $(VIEWER_OBJECTS) $(BUILD)/lib/liblimn-window.a $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK_PROGRAM) -lSDL2 -o $@
