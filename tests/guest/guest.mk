# The linker sends our own calls of these functions, and no other library's, through the test.
WRAPPED_FUNCTIONS = malloc calloc realloc aligned_alloc posix_memalign strdup pthread_create pthread_join
$(BUILD)/tests/guest/test_resources: private LDLIBS += $(WRAPPED_FUNCTIONS:%=-Wl,--wrap=%)
