#include "agent/base/script.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "agent/base/text.h"

namespace nashd {

std::string InterpreterLine(const std::string& path) {
  constexpr size_t kLongestLine = 256;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  std::string head(kLongestLine, '\n');
  std::ifstream(path).read(head.data(), kLongestLine);
  return head.starts_with("#!") ? head.substr(2, head.find('\n') - 2) : "";
}

std::string AdviceOnProgram(const std::string& program,
                            const std::string& folder) {
  const std::string path = std::filesystem::path(folder) / program;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  if (!absl::StrContains(program, '/'))
    return absl::StrCat(
        "; a program in the game file's folder needs its ./, as in ./",
        program);
  if (access(path.c_str(), X_OK) != 0)
    return "; make it executable, with chmod +x";
  const std::string line = InterpreterLine(path);
  if (line.ends_with('\r'))
    return "; the script has Windows line endings (CRLF), so save it with LF";
  std::string interpreter;
  std::istringstream(line) >> interpreter;
  return interpreter.empty() || std::filesystem::exists(interpreter, ignored)
             ? ""
             : absl::StrCat("; its interpreter ", Printable(interpreter, 256),
                            " is missing");
}

}  // namespace nashd
