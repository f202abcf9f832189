# The C library, for add_subdirectory or to install. Cargo builds it: see docs/c-library.md.
cmake_minimum_required(VERSION 3.22)
project(SDL3_shadercross VERSION 3.0.0 LANGUAGES C)
include(GNUInstallDirs)
include(cmake/targets.cmake)

set(shared_by_default ON)
if(DEFINED BUILD_SHARED_LIBS)
  set(shared_by_default ${BUILD_SHARED_LIBS})
endif()
option(SDLSHADERCROSS_SHARED "SDL3_shadercross::SDL3_shadercross is the shared library" ${shared_by_default})
option(SDLSHADERCROSS_INSTALL "Install the libraries, headers and package files" ${PROJECT_IS_TOP_LEVEL})
option(SDLSHADERCROSS_RUST_DEV "Build without optimisation, and with the compiler's own checks" OFF)
set(SDLSHADERCROSS_RUST_TARGET "" CACHE STRING "Rust's name for the platform, if it is not this machine's")
set(SDLSHADERCROSS_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
find_program(SDLSHADERCROSS_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)

set(out "${CMAKE_CURRENT_BINARY_DIR}/out")
set(flags --out "${out}")
if(SDLSHADERCROSS_RUST_TARGET)
  list(APPEND flags --target ${SDLSHADERCROSS_RUST_TARGET})
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile SDL3_shadercross, set SDLSHADERCROSS_RUST_TARGET, as in x86_64-pc-windows-gnu")
endif()
if(SDLSHADERCROSS_RUST_DEV)
  list(APPEND flags --dev)
endif()

set(default static)
if(SDLSHADERCROSS_SHARED)
  set(default shared)
endif()
file(MAKE_DIRECTORY "${out}/include")
sdlshadercross_import("${out}" "${out}" "${out}/include" ${default} GLOBAL)
get_property(shared TARGET SDL3_shadercross::SDL3_shadercross-shared PROPERTY IMPORTED_LOCATION)
get_property(import_library TARGET SDL3_shadercross::SDL3_shadercross-shared PROPERTY IMPORTED_IMPLIB)
get_property(archive TARGET SDL3_shadercross::SDL3_shadercross-static PROPERTY IMPORTED_LOCATION)

add_custom_target(SDL3_shadercross-cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env "CARGO_TARGET_DIR=${SDLSHADERCROSS_CARGO_TARGET_DIR}"
    "${SDLSHADERCROSS_CARGO}" run --locked --package c-builder -- ${flags}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/../wasm"
  BYPRODUCTS "${shared}" ${import_library} "${archive}"
  USES_TERMINAL VERBATIM)
foreach(kind shared static)
  add_dependencies(SDL3_shadercross::SDL3_shadercross-${kind} SDL3_shadercross-cargo)
  add_library(SDL3_shadercross-${kind} ALIAS SDL3_shadercross::SDL3_shadercross-${kind})
endforeach()

# Fills in a package file with the ways from its folder to the others, so that an installation can be moved.
function(sdlshadercross_install_template name folder)
  set(from "${CMAKE_INSTALL_FULL_LIBDIR}/${folder}")
  foreach(to LIB BIN INCLUDE)
    file(RELATIVE_PATH TO_${to} "${from}" "${CMAKE_INSTALL_FULL_${to}DIR}")
  endforeach()
  list(JOIN SDLSHADERCROSS_SYSTEM_LIBRARIES " -l" LIBS)
  string(PREPEND LIBS -l)
  configure_file(cmake/${name}.in package/${name} @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/package/${name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}/${folder}")
endfunction()

if(SDLSHADERCROSS_INSTALL)
  install(DIRECTORY "${out}/include/" TYPE INCLUDE)
  install(FILES "${archive}" ${import_library} TYPE LIB)
  if(WIN32)
    install(PROGRAMS "${shared}" TYPE BIN)
  else()
    install(PROGRAMS "${shared}" "${out}/libSDL3_shadercross${CMAKE_SHARED_LIBRARY_SUFFIX}" TYPE LIB)
  endif()
  install(FILES "${out}/LICENSE" "${out}/THIRD-PARTY-NOTICES.md"
    DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/licenses/SDL3_shadercross")
  install(FILES cmake/targets.cmake cmake/SDL3_shadercrossConfigVersion.cmake
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/SDL3_shadercross")
  sdlshadercross_install_template(SDL3_shadercrossConfig.cmake cmake/SDL3_shadercross)
  sdlshadercross_install_template(sdl3-shadercross.pc pkgconfig)
endif()
