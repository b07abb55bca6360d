BUILD ?= build
CFLAGS ?= -O2 -g
IPOPT ?= 1

PROJECT_CPPFLAGS = -Iinclude -Isrc -D_POSIX_C_SOURCE=200809L -DSPK_WITH_IPOPT=$(IPOPT)
PROJECT_CFLAGS = -std=c11 -Wall -Wextra -fPIC -fno-math-errno -fno-semantic-interposition -pthread $(SANITIZE)
CORE_LIBS = -llapack -lblas -lm -pthread
IO_LIBS = -ljansson -lzip -lexpat -lpng
ifeq ($(IPOPT),1)
IPOPT_CPPFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags ipopt))
CORE_LIBS += -lipopt
endif

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(addsuffix /*.c,$(1))))
CORE_OBJECTS = $(call objects,$(addprefix src/,base geometry geometry/* model optimize search search/* api))
IO_OBJECTS = $(call objects,src/io src/io/*)
CLI_OBJECTS = $(call objects,src/cli)
SUPPORT_OBJECTS = $(call objects,tests/support)
TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))

.PHONY: all test clean
.SECONDARY:
all: $(BUILD)/sparsepack

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CPPFLAGS) $(IPOPT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/obj/tests/%.o: PROJECT_CPPFLAGS += -Itests
# Only the kernels fuse multiplies and adds: the exact predicates of the geometry must round as written.
$(BUILD)/obj/src/model/kernel_%.o $(BUILD)/obj/src/optimize/kernel_%.o: PROJECT_CFLAGS += -ffp-contract=fast

# Tests link this archive, in which the internal names are still visible.
$(BUILD)/internal.a: $(CORE_OBJECTS) $(IO_OBJECTS) $(SUPPORT_OBJECTS)
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/sparsepack: $(CLI_OBJECTS) $(IO_OBJECTS) $(CORE_OBJECTS)
	$(CC) $(SANITIZE) $(LDFLAGS) $^ $(IO_LIBS) $(CORE_LIBS) -o $@

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/internal.a
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(LDFLAGS) $^ -lcmocka $(IO_LIBS) $(CORE_LIBS) -o $@

test: $(TESTS)
	set -e; for test in $(TESTS); do $$test; done

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
