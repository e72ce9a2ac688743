# Builds two of the examples against an installed Pentad.

cmake_minimum_required(VERSION 3.15)
project(pentad_examples C CXX)

find_package(pentad 0.1 REQUIRED)
add_executable(hello hello.c)
target_link_libraries(hello PRIVATE pentad::static)

add_executable(script_reader script_reader.cpp)
target_compile_features(script_reader PRIVATE cxx_std_17)
target_link_libraries(script_reader PRIVATE pentad::shared)
