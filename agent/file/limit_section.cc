#include "agent/file/sections.h"
#include "agent/game/fault.h"

namespace nashd {
namespace {

absl::Status ReadNumbers(const Field& field,
                         google::protobuf::RepeatedField<double>& target) {
  ASSIGN_OR_RETURN(const std::vector<double> numbers, field.Numbers());
  target.Add(numbers.begin(), numbers.end());
  return absl::OkStatus();
}

absl::Status ReadLimit(const Field& field, const Fields& fields,
                       v1::Limit& limit) {
  ASSIGN_OR_RETURN(*limit.mutable_name(), fields.at("name").Text());
  const Field* totals = Find(fields, "total_at_most");
  if (fields.size() != (totals ? 2 : 3)) {
    return field.Fault(
        "give either 'terms' with 'at_most', or 'total_at_most'");
  }
  if (totals) return ReadNumbers(*totals, *limit.mutable_at_most());
  ASSIGN_OR_RETURN(const double bound, fields.at("at_most").Number());
  limit.add_at_most(bound);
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

}  // namespace

absl::Status ReadLimits(const Field& field, GameFile& file) {
  ASSIGN_OR_RETURN(const std::vector<Field> items, field.Items());
  for (const Field& item : items) {
    ASSIGN_OR_RETURN(
        const Fields fields,
        ReadKeys(item, ItemKey("limits", file.spec.limits_size()),
                 {"name", "terms", "at_most", "total_at_most"}, 1, file));
    RETURN_IF_ERROR(ReadLimit(item, fields, *file.spec.add_limits()));
  }
  return absl::OkStatus();
}

}  // namespace nashd
