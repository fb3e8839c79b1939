#include "agent/daemon/ownership.h"

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

std::string ValuesOf(const local::Cost::Parameter& parameter) {
  std::string text;
  for (const double value : parameter.values())
    absl::StrAppend(&text, " ", ExactText(value));
  return text;
}

// Stored, so what goes into it must never change.
uint32_t DigestOf(local::Cost cost) {
  DropUnusedParameters(cost);
  std::string text;
  for (const std::string& part : cost.target())
    absl::StrAppend(&text, part, "\n");
  for (const local::Cost::Constraint& constraint : cost.constraints())
    absl::StrAppend(&text, "constraint ", constraint.formula(), "\n");
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    absl::StrAppend(&text, parameter.name(), "=", ExactText(parameter.value()),
                    parameter.is_column() ? "" : ValuesOf(parameter), "\n");
  }
  if (cost.is_payoff()) text += "payoff\n";
  if (cost.output() > 0) absl::StrAppend(&text, "output ", cost.output(), "\n");
  return Crc32(text);
}

uint32_t TableDigestOf(const local::Cost& cost) {
  uint32_t digest = 0;
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    if (parameter.is_column()) digest = Crc32(ValuesOf(parameter), digest);
  }
  return digest;
}

bool EndsInFailure(const std::vector<local::Record>& stored) {
  const local::Record& last = stored.back();
  return (last.has_checkpoint() ? last.checkpoint().position()
                                : last.position())
      .failed();
}

}  // namespace

absl::StatusOr<local::Owner> OwnerOf(const local::Setup& setup,
                                     bool is_whole_game) {
  local::Owner owner;
  owner.set_player(setup.player());
  owner.set_cost_digest(DigestOf(setup.cost()));
  owner.set_table_digest(TableDigestOf(setup.cost()));
  if (is_whole_game) {
    ASSIGN_OR_RETURN(const auto game, BuildGame(setup.game()));
    *owner.mutable_file_aspects() = AspectsOf(*game);
  }
  return owner;
}

absl::Status CheckOwner(const std::vector<local::Record>& stored,
                        const local::Owner& own) {
  const local::Owner& theirs = stored[0].checkpoint().owner();
  if (theirs.player() != own.player()) {
    return Failure("it holds the state of player '",
                   Printable(theirs.player(), 80), "'");
  }
  if (const std::string what =
          Disagreement(theirs.file_aspects(), own.file_aspects());
      !what.empty()) {
    return Failure("it holds the state of another game, which differs in ",
                   what);
  }
  if (theirs.cost_digest() != own.cost_digest() && !EndsInFailure(stored)) {
    return Failure(
        "it holds the state of another game, in which this player had another "
        "cost or other constraints");
  }
  return absl::OkStatus();
}

}  // namespace nashd
