# The parts of the benchmarks that must be timed from inside; the Python scripts here call them.
add_executable(probe probe.cpp)
target_link_libraries(probe PRIVATE pitchforge_options pitchforge_experiment)
set_target_properties(probe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
