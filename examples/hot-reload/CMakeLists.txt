cmake_minimum_required(VERSION 3.22)
project(hot-reload C)

find_package(SDL3 REQUIRED CONFIG)
add_subdirectory(../../native shadercross)

add_executable(hot-reload hot-reload.c)
target_link_libraries(hot-reload PRIVATE SDL3_shadercross::SDL3_shadercross-static SDL3::SDL3)
