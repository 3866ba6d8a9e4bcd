#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "server/graph/batch.h"
#include "server/graph/initial_poses.h"
#include "server/graph/optimizer.h"
#include "server/graph/residual.h"
#include "server/graph/surprise.h"
#include "shared/formats/g2o.h"
#include "shared/geometry/uncertain_pose.h"
#include "tests/support/public_data.h"
#include "tests/support/results.h"

namespace covey {
namespace {

double ChiSquared(const PoseGraph& graph) {
  double sum = 0;
  for (const Constraint& constraint : graph.constraints) sum += graph.ChiSquaredOf(constraint);
  return sum;
}

// Three laps of a circle in steps of a metre, with a loop from every `stride`th pose to the lap before.
struct Laps {
  static constexpr int kLap = 60;

  Laps(double noise, int stride) {
    std::mt19937 random(1);
    std::normal_distribution<double> normal(0, 1);
    const auto measure = [&](int from, int to) {
      const Pose2 error{noise * 0.02 * normal(random), noise * 0.02 * normal(random), noise * 0.01 * normal(random)};
      graph.constraints.push_back(
          {from, to, truth[from].Inverse() * truth[to] * error, Invert(Covariance(0.02, 0.01))});
    };
    for (int node = 0; node < 3 * kLap; ++node) {
      truth.push_back(Integrate({.vx = 1, .wz = 2 * kPi / kLap}, node));
      if (node > 0) measure(node - 1, node);
      if (node >= kLap && node % stride == 0) measure(node, node - kLap);
    }
    graph.poses.resize(truth.size());
  }

  double WorstErrorM() const {
    double worst_m = 0;
    for (size_t node = 0; node < truth.size(); ++node)
      worst_m = std::max(worst_m, Distance(truth[node], graph.poses[node]));
    return worst_m;
  }

  std::vector<Pose2> truth;
  PoseGraph graph;
};

// A tenth as many constraints again, each saying that two poses chosen at random are at about the same place.
void AddFalseLoops(PoseGraph& graph, int seed) {
  std::mt19937 random(seed);
  std::uniform_int_distribution<int> node(0, static_cast<int>(graph.poses.size()) - 1);
  std::normal_distribution<double> normal(0, 0.3);
  const Eigen::Matrix3d information = graph.constraints.back().information;
  for (size_t left = graph.constraints.size() / 10; left > 0; --left) {
    graph.constraints.push_back(
        {node(random), node(random), {normal(random), normal(random), normal(random)}, information});
  }
}

TEST(Residual, HasTheDerivativesThatSmallStepsShow) {
  constexpr double kStep = 1e-7;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> value(-3, 3);
  const auto draw = [&] { return Pose2{value(random), value(random), value(random)}; };
  for (int trial = 0; trial < 50; ++trial) {
    const PoseGraph graph{{draw(), draw()}, {{0, 1, draw()}}};
    const Eigen::Vector3d from = graph.poses[0].AsVector();
    const Eigen::Vector3d to = graph.poses[1].AsVector();
    const Pose2& measured = graph.constraints[0].from_from_to;
    const Residual residual(from, to, measured);
    EXPECT_LT((residual.error() - graph.ErrorOf(graph.constraints[0])).norm(), 1e-12);
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3d step = Eigen::Vector3d::Unit(axis) * kStep;
      EXPECT_LT((Residual(from + step, to, measured).error() - residual.error() - residual.ByFrom() * step).norm(),
                1e-12);
      EXPECT_LT((Residual(from, to + step, measured).error() - residual.error() - residual.ByTo() * step).norm(),
                1e-12);
    }
  }
}

TEST(Optimizer, WeighsRepeatedAndReversedConstraintsByTheirInformation) {
  PoseGraph graph{{Pose2(5, 0, 0), Pose2()},
                  {{0, 1, Pose2(1, 0, 0)}, {1, 0, Pose2(-5, 0, 0), 3 * Eigen::Matrix3d::Identity()}}};
  EXPECT_NEAR(Optimize(graph).final_chi_squared, 3 * 3 + 3 * 1, 1e-6);
  EXPECT_EQ(graph.poses[0].x(), 5);
  EXPECT_NEAR(graph.poses[1].x(), 9, 1e-6);
}

TEST(InitialPoses, AreExactWhenTheConstraintsAre) {
  Laps laps(0, 5);
  InitializePoses(laps.graph);
  EXPECT_LT(laps.WorstErrorM(), 1e-6);
}

TEST(SolveFromScratch, SolvesEachPartAloneAndLeavesALonePoseAtTheOrigin) {
  PoseGraph graph{std::vector<Pose2>(5, Pose2(9, 9, 1)),
                  {{0, 3, Pose2(1, 2, 3)}, {4, 2, Pose2(1, 0, 0)}, {1, 1, Pose2()}}};
  SolveFromScratch(graph);
  EXPECT_LT((graph.poses[3].AsVector() - Eigen::Vector3d(1, 2, 3)).norm(), 1e-9);
  EXPECT_LT(Distance(graph.poses[4], Pose2(-1, 0, 0)), 1e-9);
  EXPECT_EQ(graph.poses[1].x(), 0);
}

TEST(SurpriseGauge, ForetellsWhatALoopAddsToChiSquared) {
  Laps laps(1, 25);
  SolveFromScratch(laps.graph);
  const Constraint loop{10, 130, Pose2(0.3, -0.2, 0.02), Invert(Covariance(0.05, 0.02))};
  PoseGraph with = laps.graph;
  with.constraints.push_back(loop);
  SolveFromScratch(with);
  const double added = ChiSquared(with) - ChiSquared(laps.graph);
  EXPECT_NEAR(SurpriseGauge(laps.graph).OfOutsider(loop).chi_squared / added, 1, 0.03);
  EXPECT_NEAR(SurpriseGauge(with).OfMember(loop) / added, 1, 0.03);
}

TEST(SolveWithoutFalseLoops, KeepsTrueLoopsInRunsOrAloneWhateverTheNoiseReallyIs) {
  for (const auto& [noise, stride] : {std::pair(1.0, 2), std::pair(1.0, 13), std::pair(0.1, 2), std::pair(3.0, 2)}) {
    Laps laps(noise, stride);
    const std::ptrdiff_t honest = std::ssize(laps.graph.constraints);
    AddFalseLoops(laps.graph, 1);
    const std::vector<bool> kept = SolveWithoutFalseLoops(laps.graph);
    EXPECT_EQ(std::count(kept.begin(), kept.begin() + honest, false), 0) << noise << " " << stride;
    EXPECT_LT(laps.WorstErrorM(), noise) << noise << " " << stride;
  }
}

TEST(SolveWithoutFalseLoops, JoinsTwoDrivesByTheOnlyLoopBetweenThem) {
  PoseGraph graph{std::vector<Pose2>(4), {{0, 1, Pose2(1, 0, 0)}, {2, 3, Pose2(1, 0, 0)}, {0, 3, Pose2(0, 5, kPi)}}};
  EXPECT_EQ(SolveWithoutFalseLoops(graph), std::vector<bool>(3, true));
  EXPECT_LT(Distance(graph.poses[2], Pose2(1, 5, 0)), 1e-6);
}

class PublicGraphs : public PublicDataTest {
 protected:
  PoseGraph Read(const std::string& name) const {
    const G2oGraph file = Must(ReadG2o(Data("graphs/" + name + ".g2o")));
    PoseGraph graph{.poses = std::vector<Pose2>(file.vertices.size())};
    for (const G2oEdge& edge : file.edges) {
      graph.constraints.push_back(
          {static_cast<int>(edge.from), static_cast<int>(edge.to), edge.from_from_to, edge.information});
    }
    return graph;
  }
};

TEST_F(PublicGraphs, ReachTheLowestChiSquaredKnown) {
  for (const auto& [name, lowest] :
       {std::pair("intel", 45.005), std::pair("CSAIL", 40.555), std::pair("MIT", 41.163),
        std::pair("manhattan", 3549.04), std::pair("city10000", 511.985), std::pair("kitti_00", 98.322)}) {
    PoseGraph graph = Read(name);
    SolveFromScratch(graph);
    EXPECT_NEAR(ChiSquared(graph) / lowest, 1, 0.001) << name;
  }
}

TEST_F(PublicGraphs, KeepTheirShapeAmongFalseLoops) {
  for (const auto& [name, lowest] : {std::pair("intel", 45.005), std::pair("manhattan", 3549.04)}) {
    PoseGraph graph = Read(name);
    const size_t honest = graph.constraints.size();
    AddFalseLoops(graph, 1);
    SolveWithoutFalseLoops(graph);
    graph.constraints.resize(honest);
    EXPECT_LT(ChiSquared(graph) / lowest, 1.05) << name;
  }
}

}  // namespace
}  // namespace covey
