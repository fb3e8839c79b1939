#include "agent/file/sections.h"
#include "agent/game/fault.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

absl::Status ReadNumbers(const Field& field,
                         google::protobuf::RepeatedField<double>& target) {
  ASSIGN_OR_RETURN(const std::vector<double> numbers, field.Numbers());
  target.Add(numbers.begin(), numbers.end());
  return absl::OkStatus();
}

absl::Status ReadTerms(const Fields& fields, v1::Limit& limit) {
  if (const Field* field = Find(fields, "at_most")) {
    ASSIGN_OR_RETURN(const double bound, field->Number());
    limit.add_at_most(bound);
  }
  if (const Field* field = Find(fields, "at_least")) {
    ASSIGN_OR_RETURN(const double bound, field->Number());
    limit.set_at_least(bound);
  }
  ASSIGN_OR_RETURN(const auto terms, fields.at("terms").Entries());
  if (terms.empty())
    return fields.at("terms").Fault("name at least one player");
  for (const auto& [player, weights] : terms) {
    v1::Limit::Term* term = limit.add_terms();
    term->set_player(player);
    RETURN_IF_ERROR(ReadNumbers(weights, *term->mutable_weights()));
  }
  return absl::OkStatus();
}

// The parameters that it names become as public as the limit.
absl::Status ReadFormula(const Field& field, ParameterReader& parameters,
                         v1::Limit& limit) {
  ASSIGN_OR_RETURN(*limit.mutable_constraint(), field.Text());
  const absl::StatusOr<Syntax> syntax = Syntax::Parse(limit.constraint());
  if (!syntax.ok()) return field.Fault(syntax.status().message());
  ASSIGN_OR_RETURN(const std::vector<local::Cost::Parameter> all,
                   parameters.For({*syntax}, nullptr, std::nullopt));
  for (const local::Cost::Parameter& given : all) {
    const bool is_list = !given.values().empty();
    if (!is_list &&
        std::ranges::count(syntax->names, InFormulas(given.name())) == 0)
      continue;
    v1::Limit::Parameter& parameter = *limit.add_parameters();
    parameter.set_name(given.name());
    parameter.set_is_list(is_list);
    *parameter.mutable_values() = given.values();
    if (!is_list) parameter.add_values(given.value());
  }
  return absl::OkStatus();
}

absl::Status ReadLimit(const Field& field, const Fields& fields,
                       ParameterReader& parameters, v1::Limit& limit) {
  ASSIGN_OR_RETURN(*limit.mutable_name(), fields.at("name").Text());
  const Field *totals = Find(fields, "total_at_most"),
              *formula = Find(fields, "constraint");
  if (totals || formula ? fields.size() != 2
                        : fields.size() < 3 || !fields.contains("terms")) {
    return field.Fault(
        "give one of 'constraint', 'total_at_most', and 'terms' with 'at_most' "
        "or 'at_least'");
  }
  return totals    ? ReadNumbers(*totals, *limit.mutable_at_most())
         : formula ? ReadFormula(*formula, parameters, limit)
                   : ReadTerms(fields, limit);
}

}  // namespace

absl::Status ReadLimits(const Field& field, ParameterReader& parameters,
                        GameFile& file) {
  ASSIGN_OR_RETURN(const std::vector<Field> items, field.Items());
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(const Fields fields,
                     ReadKeys(item, ItemKey("limits", file.spec.limits_size()),
                              {"name", "terms", "at_most", "at_least",
                               "total_at_most", "constraint"},
                              1, file));
    RETURN_IF_ERROR(
        ReadLimit(item, fields, parameters, *file.spec.add_limits()));
  }
  return absl::OkStatus();
}

}  // namespace nashd
