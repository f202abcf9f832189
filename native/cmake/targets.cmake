# SDL_shadercross's targets, for libraries that are built already. The names agree with c-builder's platform.rs.

if(WIN32)
  set(SDLSHADERCROSS_SYSTEM_LIBRARIES ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
  set(SDLSHADERCROSS_SYSTEM_LIBRARIES m)
elseif(ANDROID)
  set(SDLSHADERCROSS_SYSTEM_LIBRARIES dl log m)
else()
  set(SDLSHADERCROSS_SYSTEM_LIBRARIES pthread dl m)
endif()

# `default` is shared or static. A further argument, GLOBAL, is for add_library.
function(sdlshadercross_import lib bin include default)
  set(name SDL3_shadercross)
  add_library(${name}::${name}-shared SHARED IMPORTED ${ARGN})
  add_library(${name}::${name}-static STATIC IMPORTED ${ARGN})
  add_library(${name}::${name} ALIAS ${name}::${name}-${default})

  set(archive "${lib}/lib${name}.a")
  if(MSVC)
    set(archive "${lib}/${name}-static.lib")
    set(shared IMPORTED_LOCATION "${bin}/${name}.dll" IMPORTED_IMPLIB "${lib}/${name}.lib")
  elseif(WIN32)
    set(shared IMPORTED_LOCATION "${bin}/${name}.dll" IMPORTED_IMPLIB "${lib}/lib${name}.dll.a")
  elseif(APPLE)
    set(shared IMPORTED_LOCATION "${lib}/lib${name}.0.dylib" IMPORTED_SONAME "@rpath/lib${name}.0.dylib")
  elseif(ANDROID)
    set(shared IMPORTED_LOCATION "${lib}/lib${name}.so" IMPORTED_SONAME "lib${name}.so")
  else()
    set(shared IMPORTED_LOCATION "${lib}/lib${name}.so.0" IMPORTED_SONAME "lib${name}.so.0")
  endif()

  set(headers "$<TARGET_NAME_IF_EXISTS:SDL3::Headers>")
  set_target_properties(${name}::${name}-shared PROPERTIES ${shared}
    INTERFACE_INCLUDE_DIRECTORIES "${include}" INTERFACE_LINK_LIBRARIES "${headers}")
  set_target_properties(${name}::${name}-static PROPERTIES IMPORTED_LOCATION "${archive}"
    INTERFACE_INCLUDE_DIRECTORIES "${include}" INTERFACE_LINK_LIBRARIES "${headers};${SDLSHADERCROSS_SYSTEM_LIBRARIES}")
endfunction()
