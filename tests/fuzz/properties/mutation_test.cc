// The fuzz targets, on their seeds and on seeded changes to them.
#include <absl/strings/escaping.h>
#include <gtest/gtest.h>

#include "tests/fuzz/mutations.h"
#include "tests/fuzz/targets.h"
#include "tests/support/results.h"

namespace covey {

static void PrintTo(const FuzzTarget& target, std::ostream* out) { *out << target.name; }

namespace {

using Fuzzed = testing::TestWithParam<FuzzTarget>;

TEST_P(Fuzzed, AcceptsItsSeedsAndKeepsItsPromisesWhenTheyAreChanged) {
  const FuzzTarget& target = GetParam();
  const std::vector<std::string> seeds = target.seeds();
  for (const std::string& seed : seeds) EXPECT_EQ(ErrorOf(RunChecked(target, seed)), "OK");

  int refused = 0;
  for (int run = 0; run < target.property_runs; ++run) {
    std::mt19937 random(run);
    std::string input = seeds[run % seeds.size()];
    for (int change = 0; change <= run % 3; ++change) {
      input = (target.mutate != nullptr && random() % 4 != 0 ? target.mutate : MutateBytes)(input, random);
    }
    ASSERT_NO_THROW(refused += RunChecked(target, input).ok() ? 0 : 1)
        << "run " << run << ": " << absl::CEscape(input.substr(0, 2000));
  }
  // Otherwise the changes reach only one side of the checks.
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, target.property_runs);
}

INSTANTIATE_TEST_SUITE_P(Each, Fuzzed, testing::ValuesIn(FuzzTargets().begin(), FuzzTargets().end()));

}  // namespace
}  // namespace covey
