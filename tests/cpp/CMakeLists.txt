cmake_minimum_required(VERSION 3.21...4.0)
project(split_pulse LANGUAGES CXX)

find_package(anisotropy 0.1 REQUIRED)
add_executable(split_pulse split_pulse.cpp)
target_link_libraries(split_pulse PRIVATE anisotropy::kernels)
