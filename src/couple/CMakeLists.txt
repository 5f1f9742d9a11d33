onplan_room(couple
  SOURCES
    folder.cpp
    functions/cpp_header.cpp
    functions/python.cpp
    functions/workshop.cpp
    graph.cpp
    in_process.cpp
    messages/codec.cpp
    messages/types.cpp
    model_file.cpp
    network/conductor.cpp
    network/lcm_address.cpp
    network/lcm_link.cpp
    network/member.cpp
    network/nats_server.cpp
    network/signals.cpp
    network/spy.cpp
    network/troupe.cpp
    recorder.cpp
    skeleton.cpp
    wiring.cpp
    wrapper.cpp
  ROOMS core
  LIBRARIES PkgConfig::yaml ${CMAKE_DL_LIBS})
target_link_libraries(onplan_couple PUBLIC nlohmann_json::nlohmann_json)
onplan_embed(onplan_couple kCoupleRuntime ${CMAKE_CURRENT_SOURCE_DIR}/runtime
  host.py own_chance.cpp signals.lcm wire.h)

if(ONPLAN_LCM)
  pkg_check_modules(lcm REQUIRED IMPORTED_TARGET lcm)
  target_sources(onplan_couple PRIVATE network/lcm_bus.cpp)
  target_link_libraries(onplan_couple PRIVATE PkgConfig::lcm)
else()
  target_sources(onplan_couple PRIVATE network/lcm_absent.cpp)
endif()

if(ONPLAN_NATS)
  pkg_check_modules(nats REQUIRED IMPORTED_TARGET libnats)
  target_sources(onplan_couple PRIVATE
    network/nats_connection.cpp network/nats_link.cpp network/nats_stream.cpp)
  target_link_libraries(onplan_couple PRIVATE PkgConfig::nats)
else()
  target_sources(onplan_couple PRIVATE network/nats_absent.cpp)
endif()
