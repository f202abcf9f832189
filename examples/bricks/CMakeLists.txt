cmake_minimum_required(VERSION 3.21)
project(bricks C)

find_package(SDL3 REQUIRED CONFIG)
# In your own game, this is node_modules/shadercross-wasm/cmake.
find_package(Shadercross REQUIRED PATHS "${CMAKE_CURRENT_SOURCE_DIR}/../../cmake")

if(CMAKE_BUILD_TYPE STREQUAL "Release")
  set(shipping OPTIONS --strip --compress)
endif()
shadercross_add_shaders(shaders CONFIG shadercross.config.json PACK shaders.pack C_HEADER generated/shaders.h
  CACHE_DIR shader-cache ${shipping})

add_executable(bricks main.c game.c renderer.c)
target_compile_features(bricks PRIVATE c_std_11)
target_link_libraries(bricks PRIVATE shaders SDL3::SDL3)
