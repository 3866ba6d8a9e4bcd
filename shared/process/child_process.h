// Another program, which never outlives this one.
#pragma once

#include <absl/status/statusor.h>
#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace covey {

// The child has a process group of its own, so that Ctrl-C reaches only the parent, which can then stop its children in
// order. It is sent SIGTERM if the thread that started it dies. Not thread-safe.
class ChildProcess {
 public:
  // Its standard error replaces the file `log`.
  static absl::StatusOr<std::unique_ptr<ChildProcess>> Start(const std::filesystem::path& program,
                                                             std::vector<std::string> arguments,
                                                             const std::filesystem::path& log);
  ChildProcess(pid_t id, int output, std::filesystem::path log) : id_(id), output_(output), log_(std::move(log)) {}
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  pid_t id() const { return id_; }

  // The next line of its standard output; nothing at the end of that, or after `patience`.
  std::optional<std::string> ReadLine(std::chrono::milliseconds patience);

  // Its exit status, as a shell gives it, if it ends within `patience`.
  std::optional<int> Wait(std::chrono::milliseconds patience = {});
  void Signal(int signal);
  // Sends SIGTERM, and SIGKILL if that goes unheeded for long. Returns the exit status.
  int Stop();

  // How it ended, to follow its name: the signal, or else the status and the last line of its log. It must have ended.
  std::string Ending() const;

 private:
  pid_t id_;
  int output_;
  std::filesystem::path log_;
  std::string unread_;
  std::optional<int> exit_status_;
};

}  // namespace covey
