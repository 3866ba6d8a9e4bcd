#include "sim/simulator.h"

#include <absl/strings/str_format.h>

#include <algorithm>
#include <optional>
#include <random>

#include "shared/config/ackermann.h"
#include "shared/config/arguments.h"
#include "sim/car_wheels.h"
#include "sim/depth_camera.h"
#include "sim/lidar.h"
#include "sim/nav_sensors.h"
#include "sim/scenery.h"
#include "sim/touch.h"
#include "sim/wheels.h"

namespace covey {
namespace {

constexpr int kTicksPerStep = 10;
constexpr double kChargerReachM = 0.6;
static_assert(kTicksPerStep * Wheels::kTickS == Simulator::kStepS);

std::mt19937_64 RandomStream(uint64_t seed, size_t robot, uint64_t purpose) {
  std::seed_seq words{seed, seed >> 32U, uint64_t{robot}, purpose};
  return std::mt19937_64(words);
}

}  // namespace

struct SimulatedBody {
  SimulatedBody(const RobotSetup& setup, const SimulatorOptions& options, uint64_t seed, size_t index)
      : profile(setup.profile),
        world_from_body(setup.world_from_start),
        wheel_noise(RandomStream(seed, index, 0)),
        lidar_noise(RandomStream(seed, index, 1)),
        camera_noise(RandomStream(seed, index, 2)),
        wheels(profile.drive),
        axle_x_m(profile.drive.type == DriveType::kAckermann ? profile.drive.car.rear_axle_x_m : 0),
        odometer(options.odometry, wheel_noise, axle_x_m),
        truth{{0, world_from_body}},
        charge(options.battery.charge) {
    if (profile.drive.type == DriveType::kAckermann) car.emplace(profile.drive);
    for (const LidarProfile& lidar : profile.lidars) lidars.emplace_back(lidar, options.lidar);
    for (const CameraProfile& camera : profile.cameras) {
      cameras.emplace_back(cameras.size(), camera, options.camera, camera_noise);
    }
    if (profile.has_imu) imu.emplace(options.imu, options.gnss.origin, RandomStream(seed, index, 3));
    if (profile.gnss_antenna) gnss.emplace(options.gnss, *profile.gnss_antenna, RandomStream(seed, index, 4));
  }

  RobotProfile profile;
  Pose2 world_from_body;
  std::mt19937_64 wheel_noise;
  std::mt19937_64 lidar_noise;
  std::mt19937_64 camera_noise;
  Wheels wheels;
  std::optional<CarWheels> car;  // In their place.
  double axle_x_m;
  Odometer odometer;
  std::vector<Lidar> lidars;
  std::vector<DepthCamera> cameras;
  std::vector<StampedPose> truth;
  double charge;
  std::optional<Imu> imu;
  std::optional<GnssReceiver> gnss;
};

struct Simulator::State {
  // What robot `index` would touch with this body at this pose.
  std::optional<std::string> Obstruction(size_t index, const RobotProfile& profile,
                                         const Pose2& world_from_body) const {
    if (const auto thing = scenery.Obstruction(profile, world_from_body)) return std::string(*thing);
    const Outline outline(profile.footprint, world_from_body);
    for (size_t other = 0; other < outlines.size(); ++other) {
      if (other != index && outline.Overlaps(outlines[other])) return SimulatedRobotName(other);
    }
    return std::nullopt;
  }

  // Moves a robot for one tick, and returns false if something stopped it.
  bool Tick(size_t index, const DriveCommand& command) {
    SimulatedBody& body = bodies[index];
    const Twist2 velocity = body.car ? body.car->Tick(command) : body.wheels.Tick(command.velocity);
    if (velocity.vx == 0 && velocity.vy == 0 && velocity.wz == 0) return true;
    const Pose2 next = body.world_from_body * Integrate(TwistAhead(velocity, -body.axle_x_m), Wheels::kTickS);
    if (Obstruction(index, body.profile, next)) {
      body.wheels.Stall();
      if (body.car) body.car->Stall();
      return false;
    }
    body.world_from_body = next;
    body.odometer.Add(velocity, Wheels::kTickS, body.wheel_noise);
    outlines[index] = Outline(body.profile.footprint, next);
    return true;
  }

  // Drains the battery by the step that the body has just made. Each robot's charger is at its start.
  void SpendOrCharge(SimulatedBody& body) const {
    const double driven_m = Distance(body.truth.back().pose, body.world_from_body);
    const bool is_docked = driven_m == 0 && Distance(body.truth.front().pose, body.world_from_body) < kChargerReachM;
    const double gain = is_docked && battery.recharge_s > 0 ? Simulator::kStepS / battery.recharge_s : 0;
    body.charge = std::clamp(body.charge + gain - driven_m / battery.range_m, 0.0, 1.0);
  }

  // Fills in what the bumper and the cliff sensors of robot `index` say.
  void Feel(size_t index, SensorFrame& frame) const {
    const SimulatedBody& body = bodies[index];
    const Footprint spot = Footprint::Disc(kTouchM);
    for (const Point2& sensor : body.profile.cliff_sensors) {
      if (scenery.IsOverHole({spot, body.world_from_body * Pose2(sensor, 0)})) frame.cliffs.push_back(sensor);
    }
    if (!body.profile.has_bumper) return;
    const RobotProfile feeler{.footprint = spot, .height_m = body.profile.height_m};
    frame.bumps = PressedBumpers(body.profile.footprint, [&](const Point2& point) {
      const Pose2 world_from_point = body.world_from_body * Pose2(point, 0);
      return Obstruction(index, feeler, world_from_point) && !scenery.IsOverHole({spot, world_from_point});
    });
  }

  Scenery scenery;
  std::vector<SimulatedBody> bodies;
  std::vector<Outline> outlines;  // Of each body.
  int64_t steps = 0;
  int collisions = 0;
  BatteryOptions battery;
};

std::string SimulatedRobotName(size_t index) { return "robot" + std::to_string(index + 1); }

absl::StatusOr<Simulator> Simulator::Create(const World& world, std::span<const RobotSetup> robots,
                                            const SimulatorOptions& options, uint64_t seed) {
  auto state = std::make_unique<State>(State{.scenery = Scenery(world), .battery = options.battery});
  for (size_t index = 0; index < robots.size(); ++index) {
    const Pose2& start = robots[index].world_from_start;
    const std::string subject = SimulatedRobotName(index) + "'s start, " + FormatPose(start) + ",";
    if (!start.IsFinite() || !state->scenery.walls().OnGrid(start.position())) {
      const GridLayout& layout = world.floor.layout();
      const Point2 first = world.world_from_floor * layout.origin;
      const Point2 last =
          world.world_from_floor * (layout.origin + Point2(layout.width, layout.height) * layout.resolution_m);
      return absl::InvalidArgumentError(absl::StrFormat("%s is outside the world, which runs from %g,%g to %g,%g",
                                                        subject, first.x(), first.y(), last.x(), last.y()));
    }
    state->bodies.emplace_back(robots[index], options, seed, index);
    if (const std::optional<std::string> thing = state->Obstruction(index, robots[index].profile, start)) {
      return absl::InvalidArgumentError(subject + " touches " + *thing + "; choose a place on free floor");
    }
    state->outlines.emplace_back(robots[index].profile.footprint, start);
  }
  return Simulator(std::move(state));
}

Simulator::Simulator(std::unique_ptr<State> state) : state_(std::move(state)) {}
Simulator::Simulator(Simulator&&) noexcept = default;
Simulator& Simulator::operator=(Simulator&&) noexcept = default;
Simulator::~Simulator() = default;

SensorFrame Simulator::Sense(size_t robot) {
  SimulatedBody& body = state_->bodies[robot];
  SensorFrame frame{.stamp_s = time_s(),
                    .time_s = time_s(),
                    .odom_from_body = body.odometer.odom_from_body(),
                    .velocity = body.odometer.Measure(body.car ? body.car->velocity() : body.wheels.velocity())};
  if (body.car) frame.steering_angle = body.car->steering_angle();
  frame.battery = body.charge;
  if (body.imu) frame.imu = body.imu->Read(time_s(), body.world_from_body);
  if (body.gnss) frame.gnss = body.gnss->Read(time_s(), body.world_from_body);
  state_->Feel(robot, frame);
  for (const Lidar& lidar : body.lidars) {
    std::vector<const Outline*> things = state_->scenery.ThingsAt(lidar.height_m());
    for (size_t other = 0; other < robots(); ++other) {
      const bool is_tall_enough = state_->bodies[other].profile.height_m >= lidar.height_m();
      if (other != robot && is_tall_enough) things.push_back(&state_->outlines[other]);
    }
    frame.scans.push_back(lidar.Sweep(body.world_from_body, state_->scenery.walls(), things, body.lidar_noise));
  }
  for (const DepthCamera& camera : body.cameras) {
    if (!camera.IsDue(time_s(), kStepS)) continue;
    std::vector<Prism> prisms = state_->scenery.Prisms();
    for (size_t other = 0; other < robots(); ++other) {
      if (other != robot) prisms.push_back({&state_->outlines[other], 0, state_->bodies[other].profile.height_m});
    }
    frame.clouds.push_back(camera.Capture(body.world_from_body, state_->scenery.walls(), prisms, body.camera_noise));
  }
  return frame;
}

void Simulator::Step(std::span<const DriveCommand> commands) {
  std::vector<bool> stopped(robots());
  for (int tick = 0; tick < kTicksPerStep; ++tick) {
    for (size_t robot = 0; robot < robots(); ++robot) {
      const bool obeys = robot < commands.size() && state_->bodies[robot].charge > 0;
      if (!state_->Tick(robot, obeys ? commands[robot] : DriveCommand{})) stopped[robot] = true;
    }
  }
  state_->collisions += static_cast<int>(std::count(stopped.begin(), stopped.end(), true));
  ++state_->steps;
  state_->scenery.Advance(time_s(), kStepS, state_->outlines);
  for (SimulatedBody& body : state_->bodies) {
    state_->SpendOrCharge(body);
    body.truth.push_back({time_s(), body.world_from_body});
  }
}

absl::Status Simulator::Carry(size_t robot, const Pose2& world_from_body) {
  SimulatedBody& body = state_->bodies[robot];
  if (!world_from_body.IsFinite() || !state_->scenery.walls().OnGrid(world_from_body.position()) ||
      state_->Obstruction(robot, body.profile, world_from_body)) {
    return absl::InvalidArgumentError(FormatPose(world_from_body) + " is not on free floor");
  }
  body.world_from_body = world_from_body;
  state_->outlines[robot] = Outline(body.profile.footprint, world_from_body);
  return absl::OkStatus();
}

size_t Simulator::robots() const { return state_->bodies.size(); }

// Dividing keeps each time the nearest double to its decimal, which multiplying by 0.1 would not.
double Simulator::time_s() const { return static_cast<double>(state_->steps) / (1 / kStepS); }

int Simulator::collisions() const { return state_->collisions; }

const Pose2& Simulator::world_from_body(size_t robot) const { return state_->bodies[robot].world_from_body; }

Trajectories Simulator::Truth() const {
  Trajectories truth;
  for (size_t robot = 0; robot < robots(); ++robot) truth[SimulatedRobotName(robot)] = state_->bodies[robot].truth;
  return truth;
}

}  // namespace covey
