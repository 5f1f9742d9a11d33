# The programs that the Python benchmarks in this folder call.
find_package(mrpt-slam REQUIRED)

add_executable(mrpt_slam mrpt_slam.cpp)
target_link_libraries(mrpt_slam PRIVATE onplan_capture mrpt::slam)

add_executable(search_speed search_speed.cpp)
target_link_libraries(search_speed PRIVATE onplan_survey fmt::fmt nlohmann_json::nlohmann_json opencv::core)

add_executable(trials trials.cpp)
target_link_libraries(trials PRIVATE onplan_survey fmt::fmt nlohmann_json::nlohmann_json)

add_executable(cloud_odometry cloud_odometry.cpp)
target_link_libraries(cloud_odometry PRIVATE onplan_slam fmt::fmt)

add_executable(pictures pictures.cpp)
target_link_libraries(pictures PRIVATE onplan_inspect fmt::fmt)

add_executable(stills ../training/stills.cpp)
target_link_libraries(stills PRIVATE onplan_sim fmt::fmt)

add_executable(train_descriptor ../training/descriptor/train.cpp)
target_link_libraries(train_descriptor PRIVATE onplan_perceive fmt::fmt opencv::imgproc)

add_executable(detect detect.cpp)
target_link_libraries(detect PRIVATE onplan_perceive fmt::fmt opencv::core)

add_executable(starts starts.cpp)
target_link_libraries(starts PRIVATE onplan_sim fmt::fmt opencv::core)

add_executable(replays replays.cpp)
target_link_libraries(replays PRIVATE onplan_place fmt::fmt)

add_executable(tracking tracking.cpp)
target_link_libraries(tracking PRIVATE onplan_place fmt::fmt mrpt::slam)

add_executable(ground ground.cpp)
target_link_libraries(ground PRIVATE onplan_perceive fmt::fmt)

add_executable(descriptors descriptors.cpp)
target_link_libraries(descriptors PRIVATE onplan_survey fmt::fmt opencv::calib3d opencv::features2d)

add_executable(crews crews.cpp)
target_link_libraries(crews PRIVATE onplan_sim fmt::fmt)
