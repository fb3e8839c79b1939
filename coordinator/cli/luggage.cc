#include "coordinator/cli/luggage.h"

#include "absl/strings/match.h"
#include "agent/base/file.h"
#include "agent/base/script.h"
#include "agent/file/game_file.h"
#include "agent/file/writer.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLongestScriptRead = 1 << 20;

class Packer {
 public:
  Packer(fs::path source, fs::path folder, std::set<std::string>& packages)
      : source_(std::move(source)),
        folder_(std::move(folder)),
        packages_(packages) {}

  // Does nothing unless `name` is a file's.
  absl::Status BringFile(std::string& name) {
    const fs::path named = fs::path(name).lexically_normal();
    std::error_code error;
    if (!fs::is_regular_file(source_ / named, error)) return absl::OkStatus();
    const bool is_outside = named.is_absolute() || *named.begin() == "..";
    const fs::path inside =
        is_outside
            ? absl::StrCat("file", ++files_from_outside_) / named.filename()
            : named;
    RETURN_IF_ERROR(MakeFolder((folder_ / inside).parent_path()));
    fs::copy_file(source_ / named, folder_ / inside,
                  fs::copy_options::overwrite_existing, error);
    if (error)
      return Failure("cannot copy ", (source_ / named).string(), ": ",
                     error.message());
    if (is_outside) name = inside.string();
    return absl::OkStatus();
  }

  absl::Status BringProgram(
      google::protobuf::RepeatedPtrField<std::string>& arguments) {
    if (arguments.empty()) return absl::OkStatus();
    // This machine's own Python is not in the image.
    if (fs::path(arguments[0]).filename().string().starts_with("python") &&
        !IsPythonScript(arguments[0])) {
      arguments[0] = "python3";
    } else if (IsPythonScript(arguments[0])) {
      arguments.Add("python3");
      std::rotate(arguments.begin(), arguments.end() - 1, arguments.end());
    }
    for (std::string& argument : arguments) {
      if (argument == "python3" || IsPythonScript(argument))
        packages_.insert("python3");
      if (argument == "python3") continue;
      if (arguments[0] == "python3" || IsPythonScript(argument)) {
        const std::string text =
            ReadFile(source_ / argument, kLongestScriptRead).value_or("");
        for (const char* line :
             {"import numpy", "from numpy", "import nashd", "from nashd"}) {
          if (absl::StrContains(text, line)) packages_.insert("python3-numpy");
        }
      }
      RETURN_IF_ERROR(BringFile(argument));
    }
    return absl::OkStatus();
  }

 private:
  bool IsPythonScript(const std::string& name) const {
    return name.ends_with(".py") ||
           absl::StrContains(InterpreterLine(source_ / name), "python");
  }

  fs::path source_, folder_;
  std::set<std::string>& packages_;
  int files_from_outside_ = 0;
};

absl::Status OpenToAll(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::symlink_status(path, error);
  if (fs::is_symlink(status)) return absl::OkStatus();
  const bool is_run =
      (status.permissions() & fs::perms::owner_exec) != fs::perms::none;
  fs::permissions(path, static_cast<fs::perms>(is_run ? 0755 : 0644), error);
  if (error)
    return Failure("cannot open up ", path.string(), ": ", error.message());
  if (!fs::is_directory(status)) return absl::OkStatus();
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error))
    RETURN_IF_ERROR(OpenToAll(entry.path()));
  return absl::OkStatus();
}

}  // namespace

absl::Status PackLuggage(local::Setup setup, const fs::path& folder,
                         std::set<std::string>& packages) {
  RETURN_IF_ERROR(MakeFolder(folder));
  local::Cost& cost = *setup.mutable_cost();
  DropUnusedParameters(cost);
  Packer packer(cost.folder(), folder, packages);
  RETURN_IF_ERROR(packer.BringProgram(*cost.mutable_on_equilibrium()));
  if (RunsProgram(cost))
    RETURN_IF_ERROR(packer.BringProgram(*cost.mutable_target()));
  if (cost.has_fmu())
    RETURN_IF_ERROR(packer.BringFile(*cost.mutable_target(0)));
  for (local::Cost::Header& header : *cost.mutable_headers()) {
    if (header.has_file())
      RETURN_IF_ERROR(packer.BringFile(*header.mutable_file()));
  }
  // A whole table could hold other players' columns.
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    if (parameter.is_column())
      RETURN_IF_ERROR(
          WriteFile(folder / TableFileOf(parameter), WriteTable(parameter)));
  }
  RETURN_IF_ERROR(WriteFile(folder / "game.yaml", WriteGameFile(setup)));
  return OpenToAll(folder);
}

}  // namespace nashd
