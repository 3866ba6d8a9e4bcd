covey_library(PUBLIC agent_control_local)
# Ceres's dual numbers are a header, so the agent need not load the solver.
target_include_directories(agent_control_teb SYSTEM PRIVATE $<TARGET_PROPERTY:Ceres::ceres,INTERFACE_INCLUDE_DIRECTORIES>)
