cmake_minimum_required(VERSION 3.21)
project(parsemark VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Compares parser strategies generated from one grammar")

option(PARSEMARK_PROGRAM "Build the parsemark program as well as the library" ${PROJECT_IS_TOP_LEVEL})
option(PARSEMARK_INSTALL "Generate the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(PARSEMARK_PREBUILD "Compile the built-in languages as part of the build" ON)
option(PARSEMARK_SANITIZE "Build with ASan and UBSan, and without jemalloc" OFF)
option(PARSEMARK_STRICT "Treat warnings as errors" OFF)
option(PARSEMARK_TESTS "Build the tests, which need cmocka" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Embed.cmake)

if(PARSEMARK_SANITIZE)
  set(PARSEMARK_SANITIZER_FLAGS -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${PARSEMARK_SANITIZER_FLAGS} -fno-omit-frame-pointer)
  add_link_options(${PARSEMARK_SANITIZER_FLAGS})
endif()

# parsemark_sources(TARGET FOLDER) compiles every C file below FOLDER with the project's warnings.
function(parsemark_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.c")
  # Corpus files are data, fuzz targets and glue are compiled when run, and the rest are programs.
  list(FILTER sources EXCLUDE REGEX
       "/corpus/languages/|/harness/fuzz/target/|/harness/host/glue/|/harness/tools/|/harness/main\\.c$")
  target_sources(${target} PRIVATE ${sources})
  parsemark_warnings(${target})
endfunction()

function(parsemark_warnings target)
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
                         -Wmissing-prototypes $<$<BOOL:${PARSEMARK_STRICT}>:-Werror>)
endfunction()

include(cmake/Library.cmake)
if(PARSEMARK_PROGRAM)
  include(cmake/Program.cmake)
  if(PARSEMARK_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()
if(PARSEMARK_INSTALL)
  include(cmake/Install.cmake)
endif()
