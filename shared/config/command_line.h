// The command line of every covey program, so that all four parse, explain and fail alike:
//
//   CommandLine line("covey-sim", "Simulates robots.", "covey-sim --world office --agent 127.0.0.1:7410@0,0,0");
//   line.root().Add("--world", "WORLD.yaml", world, "The world to simulate.").Required();
//   line.root().OnRun([&] { return Simulate(world); });
//   return line.Run(argc, argv);
//
// It wraps CLI11, which is slow to compile, so that only one file includes it.
#pragma once

#include <absl/status/status.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "shared/config/arguments.h"
#include "shared/config/config.h"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's own name.
class App;
class Option;
}  // namespace CLI

namespace covey {

// A flag or positional argument that has been added to a command.
class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag Required();
  Flag Excludes(Flag other);
  // Parses each value where it stands on the line, so that two flags can fill one list.
  Flag InOrder();
  // Takes the value from an environment variable when the flag is absent.
  Flag OrEnvironment(const std::string& variable);
  // For a number; inclusive.
  Flag Range(double min, double max);
  Flag OneOf(const std::vector<std::string>& names);

 private:
  CLI::Option* option_;
};

// A handle on a program or one of its subcommands. Whatever its flags are parsed into must outlive the command line.
class Command {
 public:
  explicit Command(CLI::App* app) : app_(app) {}

  // `example` is a whole command line, shown at the end of --help.
  Command Subcommand(const std::string& name, const std::string& description, const std::string& example);

  // `name` is "--flag", or a bare word for a positional argument. `value` is of any type that ParseArgument takes; a
  // vector takes the flag any number of times.
  template <typename T>
  Flag Add(const std::string& name, const std::string& value_name, T& value, const std::string& help) {
    constexpr bool kRepeats = requires(T values) { values.emplace_back(); };
    return AddParsed(
        name, value_name, kRepeats, [&value](std::string_view text) { return ParseArgument(text, value); }, help);
  }
  // As `Add`, for a value with a form of its own. The error of `parse` reads on from the flag's name.
  Flag AddParsed(const std::string& name, const std::string& value_name, bool repeats,
                 std::function<absl::Status(std::string_view)> parse, const std::string& help);
  // A flag with no value.
  Flag AddSwitch(const std::string& name, bool& value, const std::string& help);
  // --config and --set.
  void AddConfig(ConfigSources& sources);

  // What to do if this is the command given. `run` lives as long as the command line, so it may own the values.
  void OnRun(std::function<absl::Status()> run);

 private:
  CLI::App* app_;
};

class CommandLine {
 public:
  CommandLine(const std::string& program, const std::string& description, const std::string& example);
  ~CommandLine();

  Command root();

  // Parses, runs the command given, and prints any error as one line on standard error. Returns the exit status: 0 for
  // OK; 2 for wrong usage, InvalidArgument, NotFound and OutOfRange, which mean unusable input; 1 for any other error.
  int Run(int argc, const char* const* argv);

 private:
  std::unique_ptr<CLI::App> app_;
};

}  // namespace covey
