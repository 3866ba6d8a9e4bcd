#include "shared/config/command_line.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>
#include <span>

#include "shared/config/terminal.h"
#include "shared/formats/words.h"

namespace covey {
namespace {

constexpr int kFailed = 1;
constexpr int kUnusable = 2;
// An option has no room for data of ours, so its choices follow this in the name of a validator that passes anything.
constexpr std::string_view kChoicesMark = "one of ";

// CLI11 leaves a callback only by an exception.
class Failure : public std::exception {
 public:
  explicit Failure(absl::Status status) : status_(std::move(status)) {}
  const absl::Status& status() const { return status_; }

 private:
  absl::Status status_;
};

void ThrowIfError(const absl::Status& status) {
  if (!status.ok()) throw Failure(status);
}

void Constrain(CLI::Option& option, const std::function<absl::Status(const std::string&)>& check) {
  option.each([name = option.get_name(), check](const std::string& text) { ThrowIfError(About(name, check(text))); });
}

const CLI::App& CommandGiven(const CLI::App& app) {
  return app.get_subcommands().empty() ? app : CommandGiven(*app.get_subcommands().front());
}

std::string FullName(const CLI::App& app) {
  return app.get_parent() == nullptr ? app.get_name() : FullName(*app.get_parent()) + " " + app.get_name();
}

std::vector<std::string> SubcommandNames(const CLI::App& app) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  return names;
}

std::vector<std::string> FlagNames(const CLI::App& app) {
  std::vector<std::string> names;
  for (const CLI::Option* option : app.get_options()) {
    if (option->nonpositional()) names.push_back(option->get_name());
  }
  return names;
}

std::vector<std::string> ChoicesOf(CLI::Option& option) {
  try {
    for (int index = 0;; ++index) {
      const std::string& name = option.get_validator(index)->get_name();
      if (name.starts_with(kChoicesMark)) return absl::StrSplit(name.substr(kChoicesMark.size()), ' ');
    }
  } catch (const CLI::OptionNotFound&) {  // The only way to learn how many validators there are.
    return {};
  }
}

// What may follow `typed`, of which the last word is the one being typed. Empty where a file or free text belongs.
std::vector<std::string> Completions(CLI::App& app, std::span<const char* const> typed) {
  CLI::App* command = &app;
  CLI::Option* awaiting_value = nullptr;
  size_t arguments = 0;
  for (const std::string word : typed.first(typed.size() - 1)) {
    if (awaiting_value != nullptr) {
      awaiting_value = nullptr;
    } else if (word.starts_with('-')) {
      CLI::Option* const flag = command->get_option_no_throw(word);
      if (flag != nullptr && flag->get_items_expected_min() > 0) awaiting_value = flag;
    } else if (std::ranges::count(SubcommandNames(*command), word) > 0) {
      command = command->get_subcommand(word);
    } else {
      ++arguments;
    }
  }
  if (awaiting_value != nullptr) return ChoicesOf(*awaiting_value);
  if (std::string_view(typed.back()).starts_with('-')) return FlagNames(*command);
  const auto positionals = command->get_options([](CLI::Option* option) { return option->get_positional(); });
  if (!positionals.empty()) return ChoicesOf(*positionals[std::min(arguments, positionals.size() - 1)]);
  const std::vector<std::string> commands = SubcommandNames(*command);
  return commands.empty() ? FlagNames(*command) : commands;
}

// A word that was not understood comes first, since a misspelling explains a missing flag.
absl::Status UsageError(const CLI::App& app, const CLI::ParseError& error) {
  const CLI::App& command = CommandGiven(app);
  const std::string help = "; see `" + FullName(command) + " --help`";
  const std::vector<std::string> strays = app.remaining(true);
  if (strays.empty()) return absl::InvalidArgumentError(error.what() + help);
  const std::string& stray = strays.front();
  if (stray.starts_with("--")) {
    const std::string flag = stray.substr(0, stray.find('='));
    return absl::InvalidArgumentError("unknown flag " + Quoted(flag) + "; " + Suggest(flag, FlagNames(command)));
  }
  const std::vector<std::string> commands = SubcommandNames(command);
  if (commands.empty()) return absl::InvalidArgumentError("unexpected argument " + Quoted(stray) + help);
  return absl::InvalidArgumentError("unknown command " + Quoted(stray) + "; " + Suggest(stray, commands));
}

absl::Status ParseAndRun(CLI::App& app, int argc, const char* const* argv) {
  // deploy/completion.bash asks this, so what it offers is always what the program takes.
  if (argc > 2 && std::string_view(argv[1]) == "--complete") {
    for (const std::string& word : Completions(app, {argv + 2, argv + argc})) {
      if (word.starts_with(argv[argc - 1])) std::cout << word << '\n';
    }
    return absl::OkStatus();
  }
  try {
    app.parse(argc, argv);
  } catch (const Failure& failure) {
    return failure.status();
  } catch (const CLI::Success& request) {
    app.exit(request);  // Prints the help or the version.
    return absl::OkStatus();
  } catch (const CLI::ParseError& error) {
    return UsageError(app, error);
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
  const CLI::App& command = CommandGiven(app);
  const std::vector<std::string> commands = SubcommandNames(command);
  if (commands.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError("name a command: " + absl::StrJoin(commands, ", ") + "; see `" + FullName(command) +
                                    " --help`");
}

}  // namespace

Flag Flag::Required() { return Flag(option_->required()); }

Flag Flag::InOrder() { return Flag(option_->trigger_on_parse()); }

Flag Flag::Excludes(Flag other) { return Flag(option_->excludes(other.option_)); }

Flag Flag::OrEnvironment(const std::string& variable) { return Flag(option_->envname(variable)); }

Flag Flag::Range(double min, double max) {
  Constrain(*option_, [=](const std::string& text) { return ParseNumber(Trim(text), min, max).status(); });
  return *this;
}

Flag Flag::OneOf(const std::vector<std::string>& names) {
  Constrain(*option_, [names](const std::string& text) {
    if (std::ranges::find(names, text) != names.end()) return absl::OkStatus();
    return absl::InvalidArgumentError("is " + Quoted(text) + "; " + Suggest(text, names));
  });
  option_->check(CLI::Validator().name(std::string(kChoicesMark) + absl::StrJoin(names, " ")));
  return *this;
}

Command Command::Subcommand(const std::string& name, const std::string& description, const std::string& example) {
  app_->require_subcommand(0, 1);
  return Command(app_->add_subcommand(name, description)->footer("Example:\n  " + example));
}

Flag Command::AddParsed(const std::string& name, const std::string& value_name, bool repeats,
                        std::function<absl::Status(std::string_view)> parse, const std::string& help) {
  const bool is_flag = name.starts_with('-');
  const auto take = [name, value_name, is_flag, repeats, parse = std::move(parse)](const CLI::results_t& texts) {
    if (!repeats && texts.size() > 1) ThrowIfError(absl::InvalidArgumentError(name + " is given more than once"));
    for (const std::string& text : texts) {
      if (is_flag && text.starts_with("--")) ThrowIfError(absl::InvalidArgumentError(name + " needs " + value_name));
      ThrowIfError(About(name, parse(text)));
    }
    return true;
  };
  CLI::Option* option = app_->add_option(name, CLI::callback_t(take), help)->type_name(value_name)->take_all();
  if (repeats && !is_flag) option->expected(1, -1)->allow_extra_args();
  return Flag(option);
}

Flag Command::AddSwitch(const std::string& name, bool& value, const std::string& help) {
  return Flag(app_->add_flag(name, value, help));
}

void Command::AddConfig(ConfigSources& sources) {
  Add("--config", "FILE.yaml", sources.file, "Options, as `covey config` prints them.");
  Add("--set", "KEY=VALUE", sources.settings, "One option, over those of --config. May be repeated.");
}

void Command::OnRun(std::function<absl::Status()> run) {
  app_->callback([run = std::move(run)] { ThrowIfError(run()); });
}

CommandLine::CommandLine(const std::string& program, const std::string& description, const std::string& example)
    : app_(std::make_unique<CLI::App>(description, program)) {
  app_->footer("Example:\n  " + example);
  app_->set_help_flag("-h,--help", "Show this help.");
  app_->set_version_flag("--version", program + " " COVEY_VERSION, "Show the version.");
  app_->get_formatter()->label("Subcommands", "Commands");
  app_->get_formatter()->label("SUBCOMMAND", "COMMAND");
  app_->get_formatter()->column_width(36);
  app_->group("Commands");
}

CommandLine::~CommandLine() = default;

Command CommandLine::root() { return Command(app_.get()); }

int CommandLine::Run(int argc, const char* const* argv) {
  absl::Status status = ParseAndRun(*app_, argc, argv);
  if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    status.Update(absl::UnavailableError("standard output cannot be written"));
  }
  if (status.ok()) return 0;
  std::cerr << app_->get_name() + ": " + Printable(std::string(status.message())) + "\n";
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) || absl::IsOutOfRange(status) ? kUnusable
                                                                                                   : kFailed;
}

}  // namespace covey
