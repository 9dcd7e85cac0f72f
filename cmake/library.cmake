# libpitchforge: the runtime behind include/pitchforge, for apps. All else in it is hidden.
add_library(pitchforge_library SHARED $<TARGET_OBJECTS:pitchforge_runtime>)
add_library(pitchforge::pitchforge ALIAS pitchforge_library)
target_link_libraries(pitchforge_library PRIVATE pitchforge_runtime)
target_link_options(pitchforge_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/library.map)
target_include_directories(pitchforge_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(pitchforge_library INTERFACE cxx_std_20)
set_target_properties(pitchforge_library PROPERTIES
  OUTPUT_NAME pitchforge EXPORT_NAME pitchforge VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
