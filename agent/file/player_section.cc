#include <filesystem>

#include "absl/strings/match.h"
#include "agent/file/sections.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

// The last is private, and read with the cost.
std::vector<std::string> ActionKeys() {
  return {"min", "max", "start", "size", "sum", "constraints"};
}

absl::Status ReadAction(const Field& field, const std::string& key,
                        GameFile& file, v1::ActionSet& action) {
  ASSIGN_OR_RETURN(const Fields fields,
                   ReadKeys(field, key, ActionKeys(), 2, file));
  std::optional<size_t> size;
  if (const Field* given = Find(fields, "size")) {
    ASSIGN_OR_RETURN(size, given->Count(1, kMaxActionSize));
  }
  std::map<std::string, std::vector<double>> values;
  for (const char* name : {"min", "max", "start"}) {
    const Field* given = Find(fields, name);
    if (given == nullptr) continue;
    ASSIGN_OR_RETURN(values[name], given->Numbers());
    if (!given->is_list()) continue;
    if (size.value_or(values[name].size()) != values[name].size()) {
      return given->Fault("the list has ", values[name].size(),
                          " entries, but the action has ", *size,
                          " components; check for a decimal comma");
    }
    size = values[name].size();
  }
  action.set_is_vector(size.has_value());
  for (auto& [name, list] : values) list.resize(size.value_or(1), list[0]);
  action.mutable_min()->Add(values["min"].begin(), values["min"].end());
  action.mutable_max()->Add(values["max"].begin(), values["max"].end());
  action.mutable_start()->Add(values["start"].begin(), values["start"].end());
  if (const Field* given = Find(fields, "sum")) {
    if (!size) return given->Fault("only a vector has a sum; add 'size'");
    ASSIGN_OR_RETURN(const double sum, given->Number());
    action.set_sum(sum);
  }
  return absl::OkStatus();
}

absl::Status ReadConstraints(const Field& action, Member member,
                             const GameFile& file, local::Cost& cost) {
  ASSIGN_OR_RETURN(const Fields fields, action.Keys(ActionKeys()));
  const Field* field = Find(fields, "constraints");
  if (field == nullptr) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::vector<Field> items,
                   field->is_list() ? field->Items() : std::vector{*field});
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(const std::string formula, item.Text());
    local::Cost::Constraint& constraint = *cost.add_constraints();
    constraint.set_formula(ForMember(formula, member));
    constraint.set_origin(absl::StrCat(file.path, ":", item.line()));
  }
  return absl::OkStatus();
}

absl::Status ReadSecrets(const Fields& fields, ParameterReader& parameters,
                         Member member, GameFile& file) {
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
  if (const Field* field = Find(fields, "action")) {
    RETURN_IF_ERROR(ReadConstraints(*field, member, file, cost));
  }
  if (const Field* field = Find(fields, "on_equilibrium")) {
    ASSIGN_OR_RETURN(const std::vector<std::string> words,
                     field->CommandLine());
    for (const std::string& word : words)
      cost.add_on_equilibrium(ForMember(word, member));
  }
  ASSIGN_OR_RETURN(
      const std::vector<local::Cost::Parameter> own,
      parameters.For(FormulasOf(cost), Find(fields, "parameters"), member));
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
  if (const Field* field = Find(fields, "action")) {
    return ReadAction(*field, key + ".action", file, *player.mutable_action());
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
      RETURN_IF_ERROR(ReadPublicPart(fields, member, file));
      const v1::Player& player = *file.spec.players().rbegin();
      components += player.action().min_size();
      if (const absl::Status fits = CheckProfileSize(file.spec, components, "");
          !fits.ok())
        return entry.Fault(fits.message());
      file.costs.emplace_back();
      if (secrets.all || secrets.only == player.name()) {
        RETURN_IF_ERROR(ReadSecrets(fields, parameters, member, file));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
