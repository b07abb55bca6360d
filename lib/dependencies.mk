# Other people's libraries: how to install, find and link them.
# Nothing here calls pkg-config before a recipe needs it, since `make deps` may be about to install it.

ifeq ($(filter 0 1,$(IPOPT)),)
$(error IPOPT must be 0 or 1, not '$(IPOPT)')
endif
with_ipopt = $(if $(filter 1,$(IPOPT)),$(1))

BUILD_PACKAGES = build-essential pkg-config libopenblas-dev liblapack-dev libjansson-dev libzip-dev \
    libexpat1-dev libpng-dev $(call with_ipopt,coinor-libipopt-dev)
TEST_PACKAGES = libcmocka-dev libnlopt-dev locales man-db parallel prusa-slicer openscad \
    python3-numpy python3-scipy python3-pytest python3-pip python3-venv
BENCH_PACKAGES = $(if $(filter bench%,$(MAKECMDGOALS)),time packmol python3-matplotlib)
PACKAGES = $(BUILD_PACKAGES) $(TEST_PACKAGES) $(BENCH_PACKAGES) $(MORE_PACKAGES)

.PHONY: deps
deps:
	@sh lib/install-packages.sh $(PACKAGES)

IO_MODULES = jansson libzip expat libpng
MODULES = $(IO_MODULES) $(call with_ipopt,ipopt)

# $(call once,NAME,COMMAND): the output of a command that runs when NAME is first used.
once = $(eval $(1) := $$(shell $(2)))$($(1))
MODULE_CFLAGS = $(call once,MODULE_CFLAGS,$(PKG_CONFIG) --cflags $(MODULES))
IO_LIBS = $(call once,IO_LIBS,$(PKG_CONFIG) --libs $(IO_MODULES))
DEPENDENCY_CPPFLAGS = $(patsubst -I%,-isystem %,$(MODULE_CFLAGS))

# Ipopt's own list of libraries names the folders of the compiler that built it.
IPOPT_FOLDER = $(filter-out /usr/lib /usr/lib64 /usr/lib/%-gnu,$(shell $(PKG_CONFIG) --variable=libdir ipopt))
CORE_LIBS = $(if $(filter 1,$(IPOPT)),$(IPOPT_FOLDER:%=-L%) -lipopt) $(BLAS_LIBS) -lm -pthread

missing = { echo "$(1) is missing. On Debian, run \`make deps\`; docs/building.md lists what is needed." >&2; \
    exit 1; }

# All compiling waits for this file, and so for `deps` when that is a goal.
DEPENDENCIES_FOUND = $(BUILD)/dependencies-found
$(DEPENDENCIES_FOUND): $(call settings,CC IPOPT BLAS_LIBS) | $(filter deps,$(MAKECMDGOALS))
	@$(CC) --version > /dev/null 2>&1 || $(call missing,The C compiler ($(CC)))
	@$(PKG_CONFIG) --version > /dev/null 2>&1 || $(call missing,pkg-config)
	@for module in $(MODULES); do $(PKG_CONFIG) --exists $$module || $(call missing,The library $$module); done
	@echo 'int main(void) { return 0; }' | $(CC) $(LDFLAGS) -x c - $(BLAS_LIBS) -o $@ || \
	    $(call missing,BLAS or LAPACK)
