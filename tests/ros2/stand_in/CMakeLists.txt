# It must stay a second reading of ROS 2, so it links nothing of the driver's.
if(COVEY_ROS2)
  find_package(fastcdr REQUIRED)
  find_package(fastrtps REQUIRED)
  covey_library(PUBLIC sim tests_support fastcdr PRIVATE fastrtps)
endif()
