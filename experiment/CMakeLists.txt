find_package(Protobuf REQUIRED)

pitchforge_component(experiment PUBLIC pitchforge_report PRIVATE protobuf::libprotobuf)
