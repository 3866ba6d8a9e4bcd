#include "shared/process/child_process.h"

#include <absl/strings/str_cat.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <system_error>
#include <thread>

namespace covey {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr milliseconds kStopPatience(20'000);
constexpr milliseconds kWaitPeriod(2);
constexpr int kCannotRun = 127;
constexpr int kSignalled = 128;

absl::Status SystemError(const std::filesystem::path& path) {
  return absl::InternalError(absl::StrCat(path.string(), ": ", std::generic_category().message(errno)));
}

// The parent has threads, so nothing here may allocate or lock.
[[noreturn]] void BecomeChild(pid_t parent, int output, int log, char* const* argv) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
  if (getppid() == parent && dup2(output, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0) execv(argv[0], argv);
  _exit(kCannotRun);
}

}  // namespace

absl::StatusOr<std::unique_ptr<ChildProcess>> ChildProcess::Start(const std::filesystem::path& program,
                                                                  std::vector<std::string> arguments,
                                                                  const std::filesystem::path& log) {
  arguments.insert(arguments.begin(), program.string());
  std::vector<char*> argv;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);

  const int log_file = open(log.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
  if (log_file < 0) return SystemError(log);
  std::signal(SIGCHLD, SIG_DFL);  // If it was inherited as ignored, there would be no exit status to wait for.
  std::array<int, 2> pipe_ends{-1, -1};
  const pid_t parent = getpid();
  const pid_t id = pipe2(pipe_ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (id == 0) BecomeChild(parent, pipe_ends[1], log_file, argv.data());
  const absl::Status failure = id < 0 ? SystemError(program) : absl::OkStatus();
  close(log_file);
  close(pipe_ends[1]);
  if (failure.ok()) return std::make_unique<ChildProcess>(id, pipe_ends[0], log);
  close(pipe_ends[0]);
  return failure;
}

ChildProcess::~ChildProcess() {
  Stop();
  close(output_);
}

std::optional<std::string> ChildProcess::ReadLine(milliseconds patience) {
  const auto deadline = steady_clock::now() + patience;
  while (unread_.find('\n') == std::string::npos) {
    const auto left = std::chrono::ceil<milliseconds>(deadline - steady_clock::now());
    pollfd readable{.fd = output_, .events = POLLIN};
    const int ready = poll(&readable, 1, static_cast<int>(std::max(left, milliseconds(0)).count()));
    if (ready < 0 && errno == EINTR) continue;
    std::array<char, 4096> buffer{};
    const ssize_t size = ready > 0 ? read(output_, buffer.data(), buffer.size()) : 0;
    if (size <= 0) return std::nullopt;
    unread_.append(buffer.data(), size);
  }
  std::string line = unread_.substr(0, unread_.find('\n'));
  unread_.erase(0, line.size() + 1);
  return line;
}

std::optional<int> ChildProcess::Wait(milliseconds patience) {
  const auto deadline = steady_clock::now() + patience;
  for (int status = 0; !exit_status_; std::this_thread::sleep_for(kWaitPeriod)) {
    if (waitpid(id_, &status, WNOHANG) == id_) {
      exit_status_ = WIFSIGNALED(status) ? kSignalled + WTERMSIG(status) : WEXITSTATUS(status);
    }
    if (exit_status_ || steady_clock::now() >= deadline) break;
  }
  return exit_status_;
}

void ChildProcess::Signal(int signal) {
  if (!Wait()) kill(id_, signal);  // Once it has been waited for, its id may be another's.
}

int ChildProcess::Stop() {
  Signal(SIGTERM);
  while (!Wait(kStopPatience)) Signal(SIGKILL);
  return *exit_status_;
}

std::string ChildProcess::Ending() const {
  if (*exit_status_ > kSignalled) return absl::StrCat("was ended by signal ", *exit_status_ - kSignalled);
  std::string last_line;
  std::ifstream log(log_);
  for (std::string line; std::getline(log, line);) last_line = line;
  const bool explained = *exit_status_ != 0 && !last_line.empty();
  return absl::StrCat("exited with status ", *exit_status_, explained ? ": " + last_line : "");
}

}  // namespace covey
