/* A fuzzer as sources that build under the contract of OSS-Fuzz and ClusterFuzzLite. */
#ifndef HARNESS_FUZZ_OSS_FUZZ_EXPORT_H
#define HARNESS_FUZZ_OSS_FUZZ_EXPORT_H

#include "harness/fuzz/settings.h"

/* Fills the folder, which build.sh beside this file describes. False after printing why. */
bool fuzz_export(pm_pool *pool, const session *run, fuzz_settings settings, const char *folder);

#endif
