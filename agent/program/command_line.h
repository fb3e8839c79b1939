#ifndef AGENT_PROGRAM_COMMAND_LINE_H_
#define AGENT_PROGRAM_COMMAND_LINE_H_

#include <memory>
#include <optional>
#include <string>

#include "absl/status/status.h"

namespace CLI {
class App;
}

namespace nashd {

enum ExitCode {
  kDone = 0,
  kRunTimeFailure = 1,
  kBadUsage = 2,
  kUnverified = 3
};

// Prints an error after the program's name, and returns the code for it.
ExitCode Conclude(const std::string& program, const absl::Status& status);

// For the end of main: skips the libraries' own tidying up, which is slow.
[[noreturn]] void Exit(ExitCode code);

// The flags of a program or of one of its commands. This keeps CLI11, which is
// slow to compile, in one file. Targets must live until Parse.
class CommandLine {
 public:
  CommandLine(const std::string& program, const std::string& description,
              const std::string& examples);

  // A program that has commands needs exactly one of them.
  CommandLine Command(const std::string& name, const std::string& description,
                      const std::string& examples);
  // A name without dashes is positional. `kind` is as in "--game FILE".
  CommandLine& Required(const std::string& name, const std::string& kind,
                        std::string& target, const std::string& help);
  CommandLine& Optional(const std::string& name, const std::string& kind,
                        std::string& target, const std::string& help);
  // With no help, it is not listed.
  CommandLine& Switch(const std::string& name, bool& target,
                      const std::string& help);

  // The code to exit with at once, after --help, --version or a mistake.
  std::optional<ExitCode> Parse(int argc, char** argv);
  bool was_chosen() const;

 private:
  std::shared_ptr<CLI::App> root_;
  CLI::App* app_;
};

}  // namespace nashd

#endif  // AGENT_PROGRAM_COMMAND_LINE_H_
