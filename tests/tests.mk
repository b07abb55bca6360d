# Every tests/*/test_*.c is a cmocka program, and every other folder with a test_*.py is a pytest suite.

TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/*/test_*.c)))
# The packaging tests build the project several times over, so they have a target of their own.
PYTEST_SUITES := $(filter-out tests/packaging/,$(sort $(dir $(wildcard tests/*/test_*.py))))
RUN_TESTS = SPARSEPACK='$(abspath $(BUILD)/sparsepack)' SPARSEPACK_LIBRARY_DIR='$(abspath $(LIB))' \
    $(PYTHON) tests/run_tests.py

.PHONY: test test-c test-packaging test-programs
test: all $(TESTS)
	@$(PYTHON) -c 'import numpy, pytest, scipy' || $(call missing,A module for $(PYTHON))
	@$(RUN_TESTS) $(TESTS) $(PYTEST_SUITES)

test-c: $(TESTS)
	@$(RUN_TESTS) $(TESTS)

test-packaging: all
	@$(RUN_TESTS) tests/packaging/

test-programs: $(TESTS)

$(BUILD)/obj/tests/%.o: private PROJECT_CPPFLAGS += -Itests
$(SUPPORT_OBJECTS) $(TESTS:$(BUILD)/%=$(BUILD)/obj/%.o): | $(BUILD)/cmocka-found

$(BUILD)/cmocka-found: | $(DEPENDENCIES_FOUND)
	@$(PKG_CONFIG) --exists cmocka || $(call missing,The library cmocka)
	@touch $@

# Tests and benchmarks link this archive, in which the internal names are still visible.
$(BUILD)/internal.a: $(CORE_OBJECTS) $(IO_OBJECTS) $(SUPPORT_OBJECTS) $(LINK_SETTINGS)
	$(call show,AR)rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/internal.a
	@mkdir -p $(@D)
	$(call show,LINK)$(LINK) $^ $(LDLIBS) -lcmocka $(IO_LIBS) $(CORE_LIBS) -o $@

# `make tidy` runs clang-tidy on every C file; `make tidy/src/base/pool.c` on one.
TIDY_TARGETS := $(addprefix tidy/,$(shell find src tests docs -name '*.c'))
.PHONY: tidy $(TIDY_TARGETS)
tidy: $(TIDY_TARGETS)
$(TIDY_TARGETS): tidy/%: | $(DEPENDENCIES_FOUND)
	$(call show,TIDY)clang-tidy --quiet $* -- $(PROJECT_CPPFLAGS) -Itests $(DEPENDENCY_CPPFLAGS) $(PROJECT_CFLAGS) \
	    -fno-caret-diagnostics
