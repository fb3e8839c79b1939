#include <filesystem>
#include <set>

#include "absl/strings/match.h"
#include "agent/file/action_section.h"
#include "agent/file/sections.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

absl::Status ReadSecrets(const Fields& fields,
                         const std::optional<ActionReader>& action,
                         ParameterReader& parameters, Member member,
                         GameFile& file) {
  local::Cost& cost = file.costs.back();
  std::error_code ignored;
  cost.set_folder(std::filesystem::absolute(file.path, ignored).parent_path());
  const Field* payoff = Find(fields, "payoff");
  if (payoff != nullptr && fields.contains("cost"))
    return payoff->Fault("a player has a cost or a payoff; keep one");
  cost.set_is_payoff(payoff != nullptr);
  if (const Field* field = payoff ? payoff : Find(fields, "cost")) {
    RETURN_IF_ERROR(ReadCost(*field, member, file, cost));
  }
  if (action) RETURN_IF_ERROR(action->ReadFormulas(cost));
  if (const Field* field = Find(fields, "on_equilibrium")) {
    ASSIGN_OR_RETURN(const std::vector<std::string> words,
                     field->CommandLine());
    for (const std::string& word : words)
      cost.add_on_equilibrium(ForMember(word, member));
  }
  std::vector<Syntax> formulas = FormulasOf(cost);
  if (action)
    std::ranges::copy(action->formulas(), std::back_inserter(formulas));
  ASSIGN_OR_RETURN(
      const std::vector<local::Cost::Parameter> own,
      parameters.For(formulas, Find(fields, "parameters"), member));
  cost.mutable_parameters()->Add(own.begin(), own.end());
  return absl::OkStatus();
}

absl::Status ReadPublicPart(const Fields& fields, Member member,
                            GameFile& file) {
  const std::string key = ItemKey("players", file.spec.players_size());
  v1::Player& player = *file.spec.add_players();
  ASSIGN_OR_RETURN(const std::string name, fields.at("name").Text());
  if (member.has_value() != absl::StrContains(name, "{i}")) {
    return fields.at("name").Fault(
        "a family needs both 'count' and {i} in its name, as in \"flat{i}\"");
  }
  player.set_name(ForMember(name, member));
  for (const auto& [field_name, field] : fields) {
    file.lines[absl::StrCat(key, ".", field_name)] = field.line();
  }
  file.lines[key] = fields.at("name").line();
  if (const Field* field = Find(fields, "address")) {
    ASSIGN_OR_RETURN(const std::string address, field->Text());
    player.set_address(ForMember(address, member));
  }
  if (const Field* field = Find(fields, "reachable")) {
    ASSIGN_OR_RETURN(const int choice, field->Keyword({"true", "false"}));
    player.set_unreachable(choice == 1);
  }
  return absl::OkStatus();
}

// An action that rests on private settings stays unstated without them, and its
// player tells it before each run.
absl::Status ReadPlayer(const Fields& fields, ParameterReader& parameters,
                        const Secrets& secrets, Member member, GameFile& file) {
  const std::string key = ItemKey("players", file.spec.players_size());
  RETURN_IF_ERROR(ReadPublicPart(fields, member, file));
  v1::Player& player = *file.spec.mutable_players()->rbegin();
  std::optional<ActionReader> action;
  if (const Field* field = Find(fields, "action")) {
    ASSIGN_OR_RETURN(action,
                     ActionReader::Open(*field, key + ".action", member, file));
  }
  local::Cost& cost = file.costs.emplace_back();
  const bool is_own = secrets.all || secrets.only == player.name();
  if (is_own)
    RETURN_IF_ERROR(ReadSecrets(fields, action, parameters, member, file));
  if (action && (is_own || !action->is_private())) {
    ASSIGN_OR_RETURN(*player.mutable_action(),
                     action->ReadSet(player.name(), cost));
  }
  return absl::OkStatus();
}

absl::Status CheckPartsHideNobody(const GameFile& file) {
  std::set<std::string> names;
  for (const v1::Player& player : file.spec.players())
    names.insert(InFormulas(player.name()));
  for (const local::Cost& cost : file.costs) {
    for (const local::Cost::Part& part : cost.parts()) {
      if (!names.contains(part.name())) continue;
      return BadInput(part.origin().substr(file.path.size() + 1),
                      ": players.action.parts: '", part.name(),
                      "' is a player already; rename the part");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadPlayers(const Field& field, ParameterReader& parameters,
                         const Secrets& secrets, GameFile& file) {
  ASSIGN_OR_RETURN(const std::vector<Field> entries, field.Items());
  int components = 0;
  for (const Field& entry : entries) {
    ASSIGN_OR_RETURN(
        const Fields fields,
        entry.Keys({"name", "count", "address", "action", "cost", "payoff",
                    "parameters", "on_equilibrium", "reachable"},
                   1));
    const Field* family = Find(fields, "count");
    ASSIGN_OR_RETURN(const int count,
                     family ? family->Count(1, kMaxPlayers) : 1);
    if (file.spec.players_size() + count > kMaxPlayers) {
      return entry.Fault("there are more than the limit of ", kMaxPlayers);
    }
    for (int i = 1; i <= count; ++i) {
      const Member member = family ? Member(i) : std::nullopt;
      RETURN_IF_ERROR(ReadPlayer(fields, parameters, secrets, member, file));
      components += file.spec.players().rbegin()->action().min_size();
      if (const absl::Status fits = CheckProfileSize(file.spec, components, "");
          !fits.ok())
        return entry.Fault(fits.message());
    }
  }
  return CheckPartsHideNobody(file);
}

}  // namespace nashd
