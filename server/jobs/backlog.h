// How far the jobs under way have fallen behind mission time.
#pragma once

#include <memory>
#include <set>
#include <span>

#include "server/jobs/job.h"

namespace covey {

class Backlog {
 public:
  // Counts each job as under way from `now_s` until its completion is called.
  void Track(std::span<Job> jobs, double now_s);

  // The age of the oldest job under way, or zero.
  double LagAt(double now_s) const { return starts_s_->empty() ? 0 : now_s - *starts_s_->begin(); }

 private:
  std::shared_ptr<std::multiset<double>> starts_s_ = std::make_shared<std::multiset<double>>();
};

}  // namespace covey
