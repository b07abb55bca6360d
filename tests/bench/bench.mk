# docs/benchmarks.md holds the figures that these print. `make bench SECTIONS='paper scale'` runs some sections.
# With THOROUGH=1, the referee checks the layouts in large meshes and with very unequal radii too, which takes it minutes.

BENCH_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/bench/*.c))

.PHONY: bench bench-long
bench: SECTIONS ?= quick
bench-long: SECTIONS ?= long
bench bench-long: $(BUILD)/sparsepack $(BENCH_PROGRAMS)
	@$(PYTHON) -B tests/bench/bench.py --build $(BUILD) $(SECTIONS)
