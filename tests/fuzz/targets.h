/* Each parser of pixchar, as a function of bytes. None starts ngspice or touches the disk. A target
 * aborts if a promise is broken, such as that a refusal is bad input and comes with a message. */
#pragma once

#include "base/sources.h"

/* An input may hold several files: a line "=== NAME" starts each after the first. */
typedef struct {
    const char *name;  /* also of its folder in tests/fuzz/corpus */
    const char *file;  /* the name that the input's first file gets */
    const char *study; /* a study.yaml that names that file; NULL if none is needed */
    bool (*parse)(pxc_sources *files, pxc_error *error);
} fuzz_target;

/* Ends with a target that has no name. */
extern const fuzz_target fuzz_targets[];

/* Returns whether the input was accepted. */
bool fuzz_one(const fuzz_target *target, const char *bytes, size_t size);
