#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "agent/file/sections.h"
#include "agent/game/address.h"

namespace nashd {
namespace {

constexpr int kDefaultRetries = 2;

absl::Status ReadHeader(const std::string& name, const Field& field,
                        Member member, local::Cost::Header& header) {
  const auto is_allowed = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("!#$%&'*+-.^_`|~", c);
  };
  if (name.empty() || !std::ranges::all_of(name, is_allowed))
    return field.Fault("a header's name is one word, such as X-Api-Key");
  if (absl::EqualsIgnoreCase(name, "Content-Length") ||
      absl::EqualsIgnoreCase(name, "Transfer-Encoding"))
    return field.Fault("nashd sets this header itself");
  header.set_name(name);
  if (!field.is_map()) {
    ASSIGN_OR_RETURN(const std::string text, field.Text());
    header.set_text(ForMember(text, member));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Fields sources, field.Keys({"env", "file"}));
  if (sources.size() != 1)
    return field.Fault("write the value, {env: NAME} or {file: PATH}");
  ASSIGN_OR_RETURN(const std::string source, sources.begin()->second.Text());
  *(sources.contains("env") ? header.mutable_env() : header.mutable_file()) =
      ForMember(source, member);
  return absl::OkStatus();
}

absl::Status ReadBackend(const Field& field, const Fields& fields,
                         Member member, const GameFile& file,
                         local::Cost& cost) {
  static const std::map<std::string, local::Cost::Backend> kBackends = {
      {"expression", local::Cost::BACKEND_EXPRESSION},
      {"process", local::Cost::BACKEND_PROCESS},
      {"command", local::Cost::BACKEND_COMMAND},
      {"http", local::Cost::BACKEND_HTTP},
      {"grpc", local::Cost::BACKEND_GRPC},
      {"fmu", local::Cost::BACKEND_FMU}};
  for (const auto& [key, value] : fields) {
    const auto backend = kBackends.find(key);
    if (backend == kBackends.end()) continue;
    if (!cost.target().empty()) {
      return value.Fault("a cost has exactly one backend; keep one");
    }
    cost.set_backend(backend->second);
    cost.set_origin(absl::StrCat(file.path, ":", value.line()));
    std::vector<std::string> words;
    if (key == "fmu") {
      RETURN_IF_ERROR(ReadFmu(value, member, cost));
    } else if (RunsProgram(cost)) {
      ASSIGN_OR_RETURN(words, value.CommandLine());
    } else {
      ASSIGN_OR_RETURN(words.emplace_back(), value.Text());
    }
    for (const std::string& word : words)
      cost.add_target(ForMember(word, member));
    const absl::Status checked =
        key == "http"   ? Url::Parse(cost.target(0)).status()
        : key == "grpc" ? Address::Parse(cost.target(0)).status()
                        : absl::OkStatus();
    if (!checked.ok()) return value.Fault(checked.message());
  }
  if (cost.target().empty()) {
    return field.Fault(
        "name a backend: expression, process, command, http, grpc or fmu");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadCost(const Field& field, Member member, const GameFile& file,
                      local::Cost& cost) {
  if (!field.is_map()) {
    return field.Fault("name the backend, as in {expression: \"(x - 1)^2\"}");
  }
  ASSIGN_OR_RETURN(
      const Fields fields,
      field.Keys({"expression", "process", "command", "http", "grpc", "fmu",
                  "headers", "gradient", "timeout", "retries", "parallel",
                  "on_error", "output", "black_box"}));
  RETURN_IF_ERROR(ReadBackend(field, fields, member, file, cost));
  cost.set_retries(kDefaultRetries);
  for (const auto& [key, value] : fields) {
    if (key == "timeout") {
      ASSIGN_OR_RETURN(const double seconds, value.Seconds());
      cost.set_timeout_seconds(seconds);
    } else if (key == "retries") {
      ASSIGN_OR_RETURN(const int retries, value.Count(0, 1000));
      cost.set_retries(retries);
    } else if (key == "parallel") {
      if (cost.backend() != local::Cost::BACKEND_COMMAND && !cost.has_fmu())
        return value.Fault("this goes with a command or an fmu only");
      ASSIGN_OR_RETURN(const int lanes, value.Count(1, 256));
      cost.set_parallel(lanes);
    } else if (key == "on_error") {
      ASSIGN_OR_RETURN(const int choice, value.Keyword({"fail", "undefined"}));
      cost.set_errors_are_undefined(choice == 1);
    } else if (key == "black_box") {
      if (cost.backend() != local::Cost::BACKEND_EXPRESSION)
        return value.Fault(
            "this goes with an expression only; all other backends are black "
            "boxes");
      ASSIGN_OR_RETURN(const int choice, value.Keyword({"false", "true"}));
      cost.set_is_black_box(choice == 1);
    } else if (key == "output") {
      if (cost.backend() != local::Cost::BACKEND_COMMAND)
        return value.Fault("this goes with a command only");
      ASSIGN_OR_RETURN(const int output, value.Count(1, 10'000));
      cost.set_output(output);
    } else if (key == "headers") {
      if (cost.backend() != local::Cost::BACKEND_HTTP)
        return value.Fault("this goes with http only");
      ASSIGN_OR_RETURN(const auto headers, value.Entries());
      for (const auto& [name, header] : headers)
        RETURN_IF_ERROR(ReadHeader(name, header, member, *cost.add_headers()));
    } else if (key == "gradient") {
      if (cost.backend() != local::Cost::BACKEND_EXPRESSION) {
        return value.Fault("a gradient goes with an expression only");
      }
      ASSIGN_OR_RETURN(const std::vector<Field> formulas,
                       value.is_list() ? value.Items() : std::vector{value});
      for (const Field& formula : formulas) {
        ASSIGN_OR_RETURN(const std::string text, formula.Text());
        cost.add_gradient(ForMember(text, member));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
