# An outside project. With FROM_GIT it fetches PitchForge; without, it finds an installed one.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(FROM_GIT)
  include(FetchContent)
  FetchContent_Declare(pitchforge GIT_REPOSITORY ${FROM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(pitchforge)
else()
  find_package(pitchforge 0.1 REQUIRED)
endif()

add_executable(consumer threads.cpp)
target_link_libraries(consumer PRIVATE pitchforge::pitchforge)
