#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "agent/base/subprocess.h"
#include "agent/base/text.h"
#include "agent/cost/backends.h"
#include "agent/cost/json_protocol.h"

namespace nashd {
namespace {

constexpr size_t kShownOutputBytes = 1500;

std::optional<double> AsNumber(absl::string_view line) {
  double number = 0;
  // Fortran writes a double's exponent with a D.
  if (absl::SimpleAtod(absl::StrReplaceAll(line, {{"D", "E"}, {"d", "e"}}),
                       &number))
    return number;
  return std::nullopt;
}

absl::StatusOr<double> NthNumber(absl::string_view line, int wanted) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
  if (!std::ranges::all_of(
          words, [](auto word) { return AsNumber(word).has_value(); })) {
    return Failure(
        "the last line of output must hold only numbers, with decimal points "
        "and spaces between them");
  }
  if (std::ssize(words) < wanted) {
    return Failure("cost.output is ", wanted, ", but the last line has only ",
                   words.size());
  }
  return *AsNumber(words[wanted - 1]);
}

// The cost is on the last line: number `wanted`, or if that is 0 the whole
// line, which must be the only one that is just a number.
absl::StatusOr<double> FindCost(const std::string& output, int wanted) {
  const std::vector<absl::string_view> lines =
      absl::StrSplit(absl::StripPrefix(output, "\xEF\xBB\xBF"),
                     absl::ByAnyChar("\r\n"), absl::SkipWhitespace());
  if (lines.empty()) return Failure("the program printed nothing");
  if (wanted > 0) return NthNumber(lines.back(), wanted);
  const std::optional<double> cost = AsNumber(lines.back());
  if (!cost)
    return Failure(
        "the last line of output must be one number, with a decimal point and "
        "nothing else; if it has several, choose one with cost.output");
  if (std::ranges::count_if(
          lines, [](auto line) { return AsNumber(line).has_value(); }) > 1) {
    return Failure(
        "several lines are just a number, so it is unclear which is the cost");
  }
  return *cost;
}

class CommandBackend : public CostBackend {
 public:
  explicit CommandBackend(const BackendContext& context) : context_(context) {}

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    // A folder of its own, since black boxes often write beside their input.
    ASSIGN_OR_RETURN(const TemporaryFolder folder, TemporaryFolder::Make());
    const std::string input = folder.path() + "/point.txt";
    RETURN_IF_ERROR(WriteFile(input, ProfileLine(request)));

    Subprocess::Options options{
        {context_.cost.target().begin(), context_.cost.target().end()},
        context_.cost.folder()};
    options.arguments.push_back(input);
    if (request.as_of)
      options.variables = {"NASHD_AS_OF=" + TimeText(*request.as_of)};
    ASSIGN_OR_RETURN(const auto program, Subprocess::Start(options));
    program->CloseInput();
    const absl::StatusOr<double> cost = AwaitCost(*program, deadline);
    if (cost.ok()) return std::vector{*cost};
    const std::string& output = program->output();
    return absl::Status(
        cost.status().code(),
        absl::StrCat(
            cost.status().message(),
            Exhibit("output",
                    output.substr(output.size() -
                                  std::min(output.size(), kShownOutputBytes))),
            Exhibit("stderr", program->stderr_tail())));
  }

 private:
  std::string ProfileLine(const Request& request) const {
    Profile profile(request.profile.begin(), request.profile.end());
    std::ranges::copy(
        request.NetAt(0),
        context_.game.players[context_.self].MutableIn(profile).begin());
    if (request.parts)
      profile.insert(profile.end(), request.actions[0].begin(),
                     request.actions[0].end());
    return absl::StrJoin(profile, " ",
                         [](std::string* out, double value) {
                           *out += ExactText(value);
                         }) +
           "\n";
  }

  absl::StatusOr<double> AwaitCost(Subprocess& program,
                                   absl::Time deadline) const {
    RETURN_IF_ERROR(program.Wait(deadline, context_.cancellation));
    if (program.ExitCode() != 0)
      return ModelError("the program ", program.DescribeExit());
    ASSIGN_OR_RETURN(const double cost,
                     FindCost(program.output(), context_.cost.output()));
    return cost;
  }

  BackendContext context_;
};

}  // namespace

std::unique_ptr<CostBackend> MakeCommandBackend(const BackendContext& context) {
  return std::make_unique<CommandBackend>(context);
}

}  // namespace nashd
