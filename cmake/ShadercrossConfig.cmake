# shadercross_add_shaders: runs `shadercross build` whenever something that it read has changed. See docs/cmake.md.
if(CMAKE_VERSION VERSION_LESS 3.21)
  message(FATAL_ERROR "Shadercross needs CMake 3.21 or later, for depfiles in every generator")
endif()
find_program(SHADERCROSS_NODE NAMES node nodejs REQUIRED DOC "Node 20 or later, which runs shadercross")

cmake_policy(PUSH)
cmake_policy(VERSION 3.21...3.31)

function(shadercross_add_shaders name)
  cmake_parse_arguments(PARSE_ARGV 1 arg
    "EMBED" "CONFIG;PACK;C_HEADER;C_PREFIX;OUT_DIR;CACHE_DIR" "SHADERS;TARGETS;INCLUDE_DIRS;DEFINES;OPTIONS;DEPENDS")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "shadercross_add_shaders does not take ${arg_UNPARSED_ARGUMENTS}")
  endif()
  if((DEFINED arg_CONFIG AND DEFINED arg_SHADERS) OR NOT (DEFINED arg_CONFIG OR DEFINED arg_SHADERS))
    message(FATAL_ERROR "shadercross_add_shaders needs either SHADERS or CONFIG")
  endif()
  # A config keeps its own cache, and so shares it with `shadercross build --watch`.
  if(NOT DEFINED arg_CACHE_DIR AND NOT DEFINED arg_CONFIG)
    set(arg_CACHE_DIR "${CMAKE_BINARY_DIR}/shadercross-cache")
  endif()

  set(flags "")
  foreach(key PACK C_HEADER OUT_DIR CACHE_DIR)
    if(DEFINED arg_${key})
      cmake_path(ABSOLUTE_PATH arg_${key} BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
    endif()
  endforeach()
  foreach(key CONFIG PACK C_HEADER C_PREFIX OUT_DIR CACHE_DIR TARGETS)
    foreach(value IN LISTS arg_${key})
      string(TOLOWER "--${key}" flag)
      string(REPLACE "_" "-" flag "${flag}")
      list(APPEND flags "${flag}" "${value}")
    endforeach()
  endforeach()
  if(arg_EMBED)
    list(APPEND flags --embed)
  endif()
  list(TRANSFORM arg_INCLUDE_DIRS PREPEND -I)
  list(TRANSFORM arg_DEFINES PREPEND -D)

  # An output that has not changed keeps its time, so the rule's own output is a stamp.
  set(stamp "${CMAKE_CURRENT_BINARY_DIR}/${name}.stamp")
  cmake_path(SET program NORMALIZE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../dist/cli.cjs")
  set(forget "")
  if(CMAKE_GENERATOR MATCHES "Makefiles")
    # These add each depfile to what they knew, so a deleted shader would make every later build run the command.
    set(forget COMMAND "${CMAKE_COMMAND}" -E rm -f
               "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}_build.dir/compiler_depend.internal")
  endif()
  add_custom_command(
    OUTPUT "${stamp}"
    BYPRODUCTS ${arg_PACK} ${arg_C_HEADER}
    COMMAND "${SHADERCROSS_NODE}" "${program}" build ${flags} ${arg_INCLUDE_DIRS} ${arg_DEFINES} ${arg_OPTIONS}
            --stamp "${stamp}" --depfile "${stamp}.d" --depfile-style ninja -- ${arg_SHADERS}
    ${forget}
    DEPENDS "${program}" ${arg_DEPENDS}
    DEPFILE "${stamp}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Building ${name}"
    VERBATIM)
  add_custom_target(${name}_build ALL DEPENDS "${stamp}")

  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_build)
  if(DEFINED arg_C_HEADER)
    cmake_path(GET arg_C_HEADER PARENT_PATH folder)
    target_include_directories(${name} INTERFACE "$<BUILD_INTERFACE:${folder}>")
  endif()
endfunction()

cmake_policy(POP)
