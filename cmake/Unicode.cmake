# Puts the properties of the Unicode Character Database into the library, for \p{...} in ANTLR
# grammars, so that its users link nothing more. Without the database, \p{...} is refused.
#
# Included, this defines parsemark_embed_unicode. Run as a script, it writes one C file.

# The name that parsers/read/antlr/unicode.c knows each file by.
set(unicode_files
    properties=PropertyAliases values=PropertyValueAliases
    binary=PropList binary=DerivedCoreProperties binary=emoji/emoji-data
    binary=extracted/DerivedBinaryProperties
    gc=extracted/DerivedGeneralCategory sc=Scripts blk=Blocks hst=HangulSyllableType
    GCB=auxiliary/GraphemeBreakProperty WB=auxiliary/WordBreakProperty
    SB=auxiliary/SentenceBreakProperty bc=extracted/DerivedBidiClass
    ea=extracted/DerivedEastAsianWidth lb=extracted/DerivedLineBreak
    nt=extracted/DerivedNumericType jt=extracted/DerivedJoiningType)

if(CMAKE_SCRIPT_MODE_FILE)
  set(text "#include \"support/files.h\"\n")
  set(table "")
  set(count 0)
  foreach(entry IN LISTS unicode_files)
    string(REGEX MATCH "^(.*)=(.*)$" matched "${entry}")
    set(name "${CMAKE_MATCH_1}")
    if(NOT DATABASE)
      break()
    endif()
    file(STRINGS "${DATABASE}/${CMAKE_MATCH_2}.txt" lines REGEX "^[0-9A-Za-z]" ENCODING UTF-8)
    # In a list, a semicolon is escaped and a bracket hides those after it, so lines are cut as text.
    string(REGEX REPLACE " *#[^;]*" "" lines "${lines}")
    string(REPLACE " " "" lines "${lines}")
    string(REPLACE "\\;" "," lines "${lines}")
    string(REPLACE ";" "\\n\"\n\"" lines "${lines}")
    string(REPLACE "," ";" lines "${lines}")
    string(APPEND text "static const char file_${count}[] =\n\"${lines}\\n\";\n")
    string(APPEND table "    {\"${name}\", file_${count}, sizeof file_${count} - 1},\n")
    math(EXPR count "${count} + 1")
  endforeach()
  file(WRITE "${OUTPUT}" "${text}static const pm_file files[] = {\n${table}    {0}};\n"
                         "const pm_embedded_files pm_unicode_files = {files, ${count}};\n")
  return()
endif()

function(parsemark_embed_unicode target)
  find_path(PARSEMARK_UNICODE_DATA PropertyValueAliases.txt
            PATHS /usr/share/unicode /usr/share/unicode/ucd /usr/local/share/unicode NO_DEFAULT_PATH)
  set(aliases "")
  if(PARSEMARK_UNICODE_DATA)
    set(aliases "${PARSEMARK_UNICODE_DATA}/PropertyValueAliases.txt")
  else()
    message(WARNING "No Unicode Character Database (Debian: unicode-data), so ANTLR grammars with "
                    "\\p{...} will be refused. PARSEMARK_UNICODE_DATA names its folder.")
  endif()
  set(output "${PROJECT_BINARY_DIR}/embedded/pm_unicode_files.c")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DDATABASE=${PARSEMARK_UNICODE_DATA}" "-DOUTPUT=${output}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    DEPENDS "${CMAKE_CURRENT_FUNCTION_LIST_FILE}" ${aliases}
    COMMENT "Embedding the Unicode properties"
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()
