#include "agent/daemon/ownership.h"

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"

namespace nashd {
namespace {

// Stored, so what goes into it must never change.
uint32_t DigestOf(const local::Cost& cost) {
  std::string text;
  for (const std::string& part : cost.target())
    absl::StrAppend(&text, part, "\n");
  if (cost.backend() != local::Cost::BACKEND_EXPRESSION) return Crc32(text);
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    absl::StrAppend(&text, parameter.name(), "=", ExactText(parameter.value()),
                    "\n");
  }
  return Crc32(text);
}

bool EndsInOwnFailure(const std::vector<local::Record>& stored) {
  bool has_failed = false;
  for (const local::Record& record : stored) {
    if (record.has_checkpoint())
      has_failed = record.checkpoint().own_backend_failed();
    if (record.has_measured()) has_failed = record.measured().costs().empty();
  }
  return has_failed;
}

}  // namespace

absl::StatusOr<local::Owner> OwnerOf(const local::Setup& setup,
                                     bool is_whole_game) {
  local::Owner owner;
  owner.set_player(setup.player());
  owner.set_cost_digest(DigestOf(setup.cost()));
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
  if (theirs.cost_digest() != own.cost_digest() && !EndsInOwnFailure(stored)) {
    return Failure(
        "it holds the state of another game, in which this player had another "
        "cost");
  }
  return absl::OkStatus();
}

}  // namespace nashd
