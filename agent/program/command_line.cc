#include "agent/program/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>

namespace nashd {

ExitCode Conclude(const std::string& program, const absl::Status& status) {
  if (status.ok()) return kDone;
  std::cerr << program << ": " << status.message() << "\n";
  return absl::IsInvalidArgument(status) ? kBadUsage : kRunTimeFailure;
}

void Exit(ExitCode code) {
  std::cout.flush();
  std::_Exit(code);
}

CommandLine::CommandLine(const std::string& program,
                         const std::string& description,
                         const std::string& examples)
    : root_(std::make_shared<CLI::App>(description, program)),
      app_(root_.get()) {
  app_->set_version_flag("--version", program + " " NASHD_VERSION);
  app_->footer("Examples:\n" + examples);
}

CommandLine CommandLine::Command(const std::string& name,
                                 const std::string& description,
                                 const std::string& examples) {
  app_->require_subcommand(1);
  CommandLine command = *this;
  command.app_ = app_->add_subcommand(name, description);
  command.app_->footer("Examples:\n" + examples);
  return command;
}

CommandLine& CommandLine::Required(const std::string& name,
                                   const std::string& kind, std::string& target,
                                   const std::string& help) {
  app_->add_option(name, target, help)->type_name(kind)->required();
  return *this;
}

CommandLine& CommandLine::Optional(const std::string& name,
                                   const std::string& kind, std::string& target,
                                   const std::string& help) {
  app_->add_option(name, target, help)->type_name(kind);
  return *this;
}

CommandLine& CommandLine::Switch(const std::string& name, bool& target,
                                 const std::string& help) {
  CLI::Option* option = app_->add_flag(name, target, help);
  if (help.empty()) option->group("");
  return *this;
}

std::optional<ExitCode> CommandLine::Parse(int argc, char** argv) {
  try {
    app_->parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    // CLI11 names what is missing before what it did not understand.
    if (const std::vector<std::string> rest = app_->remaining(true);
        error.get_exit_code() != 0 && !rest.empty()) {
      app_->exit(CLI::ExtrasError(rest));
      return kBadUsage;
    }
    return app_->exit(error) == 0 ? kDone : kBadUsage;
  }
  return std::nullopt;
}

bool CommandLine::was_chosen() const { return app_->parsed(); }

}  // namespace nashd
