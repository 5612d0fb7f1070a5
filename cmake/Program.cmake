# The parsemark program: corpus, bench, reports and harness on top of the library.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(LIBELF REQUIRED IMPORTED_TARGET libelf)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.35)
find_path(PARSEMARK_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
          DOC "The folder with Chart.js 3 (Debian: libjs-chart.js)")

add_library(parsemark_harness STATIC)
foreach(folder corpus bench reports harness)
  parsemark_sources(parsemark_harness ${folder})
endforeach()
parsemark_embed(parsemark_harness language_files "${PROJECT_SOURCE_DIR}/corpus/languages" "*")
parsemark_embed(parsemark_harness report_assets "${PROJECT_SOURCE_DIR}/reports/assets" "*"
                "${PARSEMARK_CHART_JS}" "chart.min.js")
parsemark_embed(parsemark_harness counted_program "${PROJECT_SOURCE_DIR}/harness/tools" "counted.c")
parsemark_embed(parsemark_harness fuzz_target_files "${PROJECT_SOURCE_DIR}/harness/fuzz/target" "*"
                "${PROJECT_SOURCE_DIR}/parsers" "support/random.h"
                "${PROJECT_SOURCE_DIR}" "harness/session/equality.h" "harness/host/glue/failure.h")
parsemark_embed(parsemark_harness foreign_files "${PROJECT_SOURCE_DIR}" "harness/foreign/*")
parsemark_embed(parsemark_harness host_glue_files "${PROJECT_SOURCE_DIR}/harness/host/glue" "*")
parsemark_embed(parsemark_harness oss_fuzz_files "${PROJECT_SOURCE_DIR}/harness/fuzz/oss_fuzz" "*.sh")
parsemark_embed(parsemark_harness peer_glue_files "${PROJECT_SOURCE_DIR}/bench/peers" "*")
target_include_directories(parsemark_harness
  PUBLIC "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/parsers" "${PARSEMARK_XXHASH_INCLUDE}")
target_link_libraries(parsemark_harness
  PUBLIC parsemark_library PkgConfig::JANSSON PkgConfig::LIBELF PkgConfig::SQLITE Threads::Threads
         ${CMAKE_DL_LIBS} m)
target_compile_definitions(parsemark_harness
  PUBLIC _GNU_SOURCE "PM_VERSION=\"${PROJECT_VERSION}\"")

# Under ASan, jemalloc's counters read 0 or the program crashes.
if(NOT PARSEMARK_SANITIZE)
  pkg_check_modules(JEMALLOC REQUIRED IMPORTED_TARGET jemalloc)
  target_link_libraries(parsemark_harness PUBLIC PkgConfig::JEMALLOC)
  target_compile_definitions(parsemark_harness PUBLIC PARSEMARK_HAS_JEMALLOC)
endif()

# ASan looks for C++'s `throw` once, at start-up, which is before a plug-in can bring it in.
if(PARSEMARK_SANITIZE)
  target_link_libraries(parsemark_harness
    PUBLIC "-Wl,--push-state,--no-as-needed,-l:libstdc++.so.6,--pop-state")
endif()

# Generated code is compiled as the program was, so the sanitizers watch it too.
if(PARSEMARK_SANITIZE)
  list(JOIN PARSEMARK_SANITIZER_FLAGS " " module_flags)
  set(module_flags "-O1 -g1 -DPM_CHECKED ${module_flags}")
else()
  set(module_flags "-O2")
endif()
set(PARSEMARK_MODULE_FLAGS "${module_flags}" CACHE STRING "Flags for generated code")
set(PARSEMARK_MODULE_DIR "${CMAKE_INSTALL_LIBDIR}/parsemark")
file(RELATIVE_PATH modules_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/parsemark")
set_property(SOURCE harness/build/toolchain.c harness/build/cache.c PROPERTY COMPILE_DEFINITIONS
  "PARSEMARK_COMPILER=\"${CMAKE_C_COMPILER}\""
  "PARSEMARK_MODULE_FLAGS=\"${PARSEMARK_MODULE_FLAGS}\""
  "PARSEMARK_INSTALLED_MODULES=\"${modules_from_bin}\"")

add_executable(parsemark harness/main.c)
parsemark_warnings(parsemark)
target_link_libraries(parsemark PRIVATE parsemark_harness)

foreach(tool manual prebuild)
  add_executable(parsemark_${tool} EXCLUDE_FROM_ALL harness/tools/${tool}.c)
  parsemark_warnings(parsemark_${tool})
  target_link_libraries(parsemark_${tool} PRIVATE parsemark_harness)
endforeach()

add_custom_command(
  OUTPUT parsemark.1 completion/parsemark
  COMMAND parsemark_manual "${PROJECT_SOURCE_DIR}/harness/tools/parsemark.1.in" parsemark.1
  COMMAND parsemark_manual "${PROJECT_SOURCE_DIR}/harness/tools/completion.bash" completion/parsemark
  DEPENDS parsemark_manual harness/tools/parsemark.1.in harness/tools/completion.bash
  COMMENT "Writing the man page and the bash completion"
  VERBATIM)
add_custom_target(parsemark_manuals ALL DEPENDS parsemark.1 completion/parsemark)

if(PARSEMARK_PREBUILD)
  add_custom_command(
    OUTPUT modules.stamp
    COMMAND "${CMAKE_COMMAND}" -E rm -rf modules
    COMMAND "${CMAKE_COMMAND}" -E env "XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache"
            "PARSEMARK_CC=${CMAKE_C_COMPILER}" --unset=PARSEMARK_CFLAGS
            $<TARGET_FILE:parsemark_prebuild> modules
    COMMAND "${CMAKE_COMMAND}" -E touch modules.stamp
    DEPENDS parsemark_prebuild
    COMMENT "Compiling the built-in languages"
    VERBATIM)
  add_custom_target(parsemark_modules ALL DEPENDS modules.stamp)
endif()
