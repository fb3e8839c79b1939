#include "agent/reply/refuge.h"

#include <algorithm>
#include <array>

#include "agent/numeric/footing.h"
#include "agent/numeric/matrix.h"

namespace nashd {
namespace {

constexpr int kMostRetreats = 8;
// How far along the diagonal of its set each player is put.
constexpr std::array kPlaces = {0.0, 1.0, 0.25, 0.75};

Action ReplyOf(const v1::Report& report) {
  Action reply(report.action().begin(), report.action().end());
  for (int j = 0; j < report.bids_size(); ++j) reply[j] = report.bids(j).aim();
  return reply;
}

}  // namespace

void Refuge::NoteFooting(absl::Span<const double> profile) {
  footing_.assign(profile.begin(), profile.end());
  tries_ = 0;
}

std::optional<Profile> Refuge::Next(const Game& game,
                                    const v1::Directive& sweep,
                                    Reports reports) {
  const int attempt = tries_++;
  if (attempt > (footing_.empty() ? std::ssize(kPlaces) : kMostRetreats))
    return std::nullopt;
  Profile profile(sweep.profile().begin(), sweep.profile().end());
  if (!footing_.empty()) {
    const double kept =
        attempt == kMostRetreats ? 0 : std::ldexp(0.5, -attempt);
    profile = ToList(ToVector(footing_) +
                     kept * (ToVector(profile) - ToVector(footing_)));
  }
  for (const v1::Report* report : reports) {
    const Player& player = game.players[report->player()];
    const std::span<double> action = player.MutableIn(profile);
    if (footing_.empty()) {
      std::ranges::copy(attempt == 0
                            ? ReplyOf(*report)
                            : OnDiagonal(player.set, kPlaces[attempt - 1]),
                        action.begin());
    }
    player.set.Project(action);
  }
  return profile;
}

}  // namespace nashd
