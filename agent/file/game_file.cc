#include "agent/file/game_file.h"

#include <limits>

#include "agent/base/file.h"
#include "agent/base/text.h"
#include "agent/file/decode.h"
#include "agent/file/sections.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"

namespace nashd {
namespace {

constexpr size_t kMaxFileBytes = 16 << 20;

absl::Status ReadDocument(const std::string& text, const Secrets& secrets,
                          GameFile& file) {
  ASSIGN_OR_RETURN(const YamlNode root, ParseYaml(text));
  ASSIGN_OR_RETURN(
      const Fields fields,
      ReadKeys(Field(root, ""), "",
               {"players", "name", "parameters", "topology", "method", "stop",
                "seed", "limits", "recheck_every", "coupling", "absent_after",
                "handover"},
               1, file));
  ParameterReader parameters(file.path);
  if (const Field* field = Find(fields, "parameters")) {
    RETURN_IF_ERROR(parameters.ReadShared(*field));
  }
  if (const Field* field = Find(fields, "coupling")) {
    ASSIGN_OR_RETURN(const int coupling, field->Keyword({"any", "total"}));
    file.spec.set_coupling(static_cast<v1::Game::Coupling>(coupling));
  }
  RETURN_IF_ERROR(ReadPlayers(fields.at("players"), parameters, secrets, file));
  file.spec.set_seed(1);
  for (const auto& [key, field] : fields) {
    if (key == "name") {
      ASSIGN_OR_RETURN(const std::string name, field.Text());
      file.spec.set_name(Printable(name, 200));
    } else if (key == "seed") {
      ASSIGN_OR_RETURN(const int64_t seed,
                       field.Count(0, std::numeric_limits<int64_t>::max()));
      file.spec.set_seed(seed);
    } else if (key == "topology") {
      RETURN_IF_ERROR(ReadTopology(field, file));
    } else if (key == "method") {
      RETURN_IF_ERROR(ReadMethod(field, file));
    } else if (key == "limits") {
      RETURN_IF_ERROR(
          ReadLimits(field, fields.at("players"), parameters, file));
    } else if (key == "recheck_every") {
      ASSIGN_OR_RETURN(const double seconds, field.Seconds());
      file.spec.set_recheck_seconds(seconds);
    } else if (key == "absent_after") {
      ASSIGN_OR_RETURN(const double seconds, field.Seconds());
      file.spec.set_absent_after_seconds(seconds);
    } else if (key == "handover") {
      ASSIGN_OR_RETURN(const int handover, field.Keyword({"direct", "safe"}));
      file.spec.set_handover(static_cast<v1::Game::Handover>(handover));
    } else if (key == "stop") {
      RETURN_IF_ERROR(ReadStop(field, file));
    }
  }
  file.tables = parameters.TablePaths();
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Fields> ReadKeys(const Field& field, const std::string& key,
                                const std::vector<std::string>& known,
                                int required, GameFile& file) {
  ASSIGN_OR_RETURN(Fields fields, field.Keys(known, required));
  file.lines[key] = field.line();
  for (const auto& [name, value] : fields) {
    file.lines[absl::StrCat(key, key.empty() ? "" : ".", name)] = value.line();
  }
  return fields;
}

absl::StatusOr<GameFile> GameFile::Read(const std::string& path,
                                        const Secrets& secrets) {
  absl::StatusOr<std::string> bytes = ReadFile(path, kMaxFileBytes);
  if (!bytes.ok()) return BadInput(bytes.status().message());
  return Parse(*std::move(bytes), path, secrets);
}

absl::StatusOr<GameFile> GameFile::ReadStandardInput(const Secrets& secrets) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile("/dev/stdin", kMaxFileBytes));
  return Parse(std::move(bytes), "standard input", secrets);
}

absl::StatusOr<GameFile> GameFile::Parse(std::string bytes,
                                         const std::string& path,
                                         const Secrets& secrets) {
  const absl::StatusOr<std::string> text = DecodeText(std::move(bytes));
  if (!text.ok()) return Within(path, text.status());
  GameFile file{.path = path};
  if (const absl::Status read = ReadDocument(*text, secrets, file);
      !read.ok()) {
    return BadInput(path, ":", read.message());
  }
  return file;
}

absl::StatusOr<std::shared_ptr<const Game>> GameFile::Build() const {
  auto game = BuildGame(spec);
  return game.ok() ? game : Locate(game.status());
}

absl::Status GameFile::Locate(const absl::Status& fault) const {
  if (fault.ok()) return fault;
  // A key that the file leaves out is blamed on the nearest one around it.
  std::string key = KeyOfFault(fault);
  while (!key.empty() && !lines.contains(key)) {
    const size_t last_part = key.find_last_of(".[");
    key.resize(last_part == std::string::npos ? 0 : last_part);
  }
  return Within(absl::StrCat(path, ":", lines.at(key)), fault);
}

absl::StatusOr<int> GameFile::IndexOf(const std::string& player) const {
  std::vector<std::string> names;
  for (const v1::Player& entry : spec.players()) {
    if (entry.name() == player) return names.size();
    names.push_back(entry.name());
  }
  return Locate(FaultAt("players", "there is no player '", player, "' among ",
                        ShortList(names), DidYouMean(player, names)));
}

absl::StatusOr<local::Cost> GameFile::CostOf(int player) const {
  if (costs[player].backend() != local::Cost::BACKEND_UNSPECIFIED) {
    return costs[player];
  }
  return Locate(FaultAt(ItemKey("players", player), "player '",
                        spec.players(player).name(),
                        "' has no cost; add one, such as "
                        "cost: {expression: \"(x - 1)^2\"}"));
}

}  // namespace nashd
