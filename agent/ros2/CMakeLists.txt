if(COVEY_ROS2)
  covey_library(PUBLIC agent_drivers shared_ros PRIVATE nlohmann_json::nlohmann_json PkgConfig::cyclonedds)
endif()
