/* libFuzzer's entry. The variable FUZZ_TARGET chooses the parser. */
#include "targets.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct {
    size_t start, end;
} span;

/* What lies around a random place, between two of the stops. */
static span pick(const uint8_t *bytes, size_t size, const char *stops, GRand *random)
{
    const size_t place = g_rand_int(random) % size;
    span found = {place, place};
    while (found.start && !strchr(stops, bytes[found.start - 1]))
        found.start--;
    while (found.end < size && !strchr(stops, bytes[found.end]))
        found.end++;
    return found;
}

/* Changes of single bytes mostly end in a syntax error. Changes of words and lines get further. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed)
{
    static const char *const extremes[] = {"",       "0",      "-1",    "1",    "2",     "1e308",
                                           "-1e308", "1e-320", "65536", "1e19", "0%",    "1/0",
                                           "null",   "[]",     "{}",    "''",   "[[1]]", "{a: 1}"};
    if (!size || seed % 3 == 0)
        return LLVMFuzzerMutate(bytes, size, most);
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const char *stops = g_rand_int(random) % 4 ? " \t\n,:;=(){}[]" : "\n";
    const span old = pick(bytes, size, stops, random);
    const span other = pick(bytes, size, stops, random);
    g_autoptr(GString) text = g_string_new_len((const char *)bytes, (gssize)old.start);
    if (g_rand_boolean(random))
        g_string_append(text, extremes[g_rand_int(random) % G_N_ELEMENTS(extremes)]);
    else
        g_string_append_len(text, (const char *)bytes + other.start,
                            (gssize)(other.end - other.start));
    g_string_append_len(text, (const char *)bytes + old.end, (gssize)(size - old.end));
    memcpy(bytes, text->str, MIN(text->len, most));
    return MIN(text->len, most);
}

/* GLib ends on a fatal message with SIGTRAP, after which libFuzzer would not save the input. */
static void on_trap(int signal_number)
{
    (void)signal_number;
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    signal(SIGTRAP, on_trap);
    const fuzz_target *target = fuzz_targets;
    while (target->name && g_strcmp0(target->name, g_getenv("FUZZ_TARGET")) != 0)
        target++;
    if (!target->name)
        g_error("set FUZZ_TARGET to the name of a folder in tests/fuzz/corpus");
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    fuzz_one(target, (const char *)bytes, size);
    return 0;
}
