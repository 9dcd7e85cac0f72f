find_package(JUCE REQUIRED)

juce_add_gui_app(example_juce PRODUCT_NAME "PitchForge Roll")
target_sources(example_juce PRIVATE main.cpp)
target_compile_definitions(example_juce PRIVATE JUCE_WEB_BROWSER=0 JUCE_USE_CURL=0)
target_link_libraries(example_juce PRIVATE pitchforge::pitchforge juce::juce_audio_devices juce::juce_gui_basics)
set_target_properties(example_juce PROPERTIES UNITY_BUILD OFF)
