// Slow work, taken off the engine's thread.
#pragma once

#include <functional>
#include <string_view>

namespace covey {

// Applies a job's result. Call it once, wherever the engine that made the job may be called.
using Completion = std::function<void()>;

struct Job {
  std::string_view kind;  // A string literal that labels its latency, such as "loop_search".
  // Reads only the immutable snapshot that it holds, so any thread may run it while the engine carries on.
  std::function<Completion()> run;
};

}  // namespace covey
