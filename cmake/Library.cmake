# libparsemark: grammar in, parsers out.

include("${CMAKE_CURRENT_LIST_DIR}/Unicode.cmake")

find_path(PARSEMARK_XXHASH_INCLUDE xxhash.h REQUIRED)
find_library(PARSEMARK_XXHASH_LIBRARY xxhash REQUIRED)

add_library(parsemark_library STATIC)
add_library(parsemark::parsemark ALIAS parsemark_library)
set_target_properties(parsemark_library PROPERTIES OUTPUT_NAME parsemark EXPORT_NAME parsemark
                                                   POSITION_INDEPENDENT_CODE ON)
parsemark_sources(parsemark_library parsers)
parsemark_embed(parsemark_library pm_runtime_files
  "${PROJECT_SOURCE_DIR}/parsers" "runtime/*.[ch]"
  "${PROJECT_SOURCE_DIR}/parsers/include" "parsemark/*.h")
parsemark_embed_unicode(parsemark_library)
target_include_directories(parsemark_library
  PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/parsers/include>"
         "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
  PRIVATE "${PROJECT_SOURCE_DIR}/parsers" "${PARSEMARK_XXHASH_INCLUDE}")
target_compile_definitions(parsemark_library PRIVATE "PM_VERSION=\"${PROJECT_VERSION}\"")
target_link_libraries(parsemark_library PRIVATE "${PARSEMARK_XXHASH_LIBRARY}")
