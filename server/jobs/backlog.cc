#include "server/jobs/backlog.h"

#include <utility>

namespace covey {

void Backlog::Track(std::span<Job> jobs, double now_s) {
  for (Job& job : jobs) {
    job.run = [run = std::move(job.run), starts_s = starts_s_, entry = starts_s_->insert(now_s)]() -> Completion {
      return [complete = run(), starts_s, entry] {
        complete();
        starts_s->erase(entry);
      };
    };
  }
}

}  // namespace covey
