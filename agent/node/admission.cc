#include "agent/node/admission.h"

#include <map>

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/node/own_entry.h"

namespace nashd {
namespace {

class Admission {
 public:
  Admission(const v1::RollCall& all, const v1::Assignment& assignment)
      : all_(all), assignment_(assignment) {
    for (const v1::RollCall::Entry& entry : all.entries()) {
      *opening_.add_actions() =
          entry.has_good() ? entry.good() : entry.edited();
      if (!entry.has_good()) opening_.set_has_newcomer(true);
    }
  }

  // Those with both a good and an edited entry that no other file contradicts.
  std::vector<int> Candidates(const Game& outline) {
    for (const v1::RollCall::Claim& claim : all_.claims()) {
      if (ChangesAction(claim.about()) &&
          claim.digest() !=
              ActionAspect(all_.entries(claim.about()).edited()).digest()) {
        refusals_[claim.about()] = absl::StrCat(
            "the games disagree about its action, which the file of '",
            outline.players[claim.by()].name,
            "' states too; change it there, or leave it out there");
      }
    }
    std::vector<int> candidates;
    for (const v1::RollCall::Entry& entry : all_.entries()) {
      if (entry.has_good() && entry.has_edited() &&
          !refusals_.contains(entry.player()))
        candidates.push_back(entry.player());
    }
    return candidates;
  }

  // All of them or none.
  bool Try(absl::Span<const int> players) {
    ActionSets actions = opening_.actions();
    for (const int player : players)
      actions[player] = all_.entries(player).edited();
    const bool is_new = std::ranges::any_of(
        players, [this](int player) { return ChangesAction(player); });
    if (const absl::Status built =
            is_new ? BuildLineup(assignment_, actions).status()
                   : absl::OkStatus();
        !built.ok()) {
      for (const int player : players)
        refusals_[player] = Printable(built.message(), 1000);
      return false;
    }
    *opening_.mutable_actions() = std::move(actions);
    for (const int player : players) {
      opening_.add_admitted(player);
      refusals_.erase(player);
    }
    return true;
  }

  v1::Opening Finish() {
    for (const auto& [player, why] : refusals_) {
      v1::Opening::Refusal& refusal = *opening_.add_refusals();
      refusal.set_player(player);
      refusal.set_why(why);
    }
    if (DigestOf(opening_.actions()) == all_.held_digest())
      opening_.clear_actions();
    return opening_;
  }

 private:
  bool ChangesAction(int player) const {
    const v1::RollCall::Entry& entry = all_.entries(player);
    return entry.has_good() && entry.has_edited() &&
           !AreSameAction(entry.good(), entry.edited());
  }

  const v1::RollCall& all_;
  const v1::Assignment& assignment_;
  v1::Opening opening_;
  std::map<int, std::string> refusals_;
};

}  // namespace

uint32_t DigestOf(const ActionSets& actions) {
  uint32_t digest = 0;
  for (const v1::ActionSet& action : actions)
    digest = Crc32(action.SerializeAsString() + ";", digest);
  return digest | 1U;
}

v1::Opening Admit(const v1::RollCall& all, const v1::Assignment& assignment,
                  const Game& outline) {
  Admission admission(all, assignment);
  const auto failures = [&](int player) {
    return all.entries(player).failures();
  };
  std::vector<int> fresh, suspects, culprits;
  for (const int player : admission.Candidates(outline))
    (failures(player) == 0   ? fresh
     : failures(player) == 1 ? suspects
                             : culprits)
        .push_back(player);
  for (const int player : suspects) {
    if (!admission.Try({player})) continue;
    v1::Opening opening = admission.Finish();
    if (fresh.size() + suspects.size() > 1) opening.set_tried_alone(player);
    return opening;
  }
  if (!fresh.empty() && admission.Try(fresh)) return admission.Finish();
  // One edit may make room for another.
  const size_t offered = fresh.size();
  while (std::erase_if(
             fresh, [&](int player) { return admission.Try({player}); }) > 0) {
  }
  std::ranges::stable_sort(culprits, {}, failures);
  for (const int player : culprits) {
    if (fresh.size() < offered || admission.Try({player})) break;
  }
  return admission.Finish();
}

}  // namespace nashd
