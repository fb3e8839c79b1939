// The part of ModelKeeper that keeps planes precise. A plane holds across its
// whole piece, so it can be found in one place and measured in another.

#include <algorithm>
#include <array>

#include "agent/source/cuts/keeper.h"

namespace nashd {
namespace {

// The widths tried for a piece that has just been found, and the first for one
// that a proof rests on. Each further try is narrower by the factor.
constexpr double kFirstWidth = 1e-3, kLastWidth = 3e-7, kProofWidth = 0.01;
constexpr double kNextWidth = 0.6;
// Where the Hessian has an error, a proof's first try is at most this many
// times as wide as that which balances it against rounding.
constexpr double kMostBalances = 4;
// Tries take turns to lie this many widths from the cut: far enough to clear
// the kinks beside it, and near enough not to cross those that are yet unknown.
constexpr std::array kDepths = {200, 5};
// After this many tries that land on unknown pieces, one of those is measured.
// That shows the next tries a kink to avoid.
constexpr int kStraysPerCut = 3;
// A slope that is off by more than this part of the stiffness would bar plans
// that tie, and misplace the kinks beside it.
constexpr double kCoarsestSlope = 1e-6;

}  // namespace

Task<bool> ModelKeeper::KeepPieceOf(Cut rough, bool is_needed) {
  const bool has_gained = co_await WidenCut(rough, kFirstWidth, kLastWidth);
  if (has_gained) co_return true;
  if (!is_needed &&
      MaxNorm(rough.slope_errors) > kCoarsestSlope * learning().stiffness)
    co_return false;
  Keep(std::move(rough));
  co_return true;
}

Task<bool> ModelKeeper::Widen() {
  std::vector<Cut> in_use;
  std::ranges::copy_if(model().cuts, std::back_inserter(in_use),
                       [](const Cut& cut) { return cut.idle_solves == 0; });
  const double balanced =
      std::sqrt(surveyor_->Error(center_value_) / model().curvature.error);
  const double widest = std::min(kProofWidth, kMostBalances * balanced);
  bool has_changed = false;
  for (const Cut& cut : in_use) {
    const bool has_gained = co_await WidenCut(
        cut, widest, kWorthReplacing * cut.stencil.Narrowest());
    has_changed |= has_gained;
  }
  co_return has_changed;
}

Task<bool> ModelKeeper::WidenCut(Cut cut, double most_width,
                                 double least_width) {
  const auto passes = [&](const Cut& plane, const Vector& point, double value) {
    const double error = surveyor_->Error(value, point, plane.slope);
    return std::abs(model().Overshoot(plane, point, value, error)) <=
           kWrongPiece;
  };
  bool has_gained = false;
  int tries = 0, strays = 0;
  for (double width = most_width; width >= least_width; width *= kNextWidth) {
    const std::optional<Stencil> stencil = cutter_->placer().Deep(
        cut, width, width * kDepths[tries++ % kDepths.size()]);
    if (!stencil || stencil->Narrowest() < least_width) continue;
    const double value = co_await surveyor_->Value(stencil->base);
    const auto is_there = [&](const Cut& plane) {
      return passes(plane, stencil->base, value);
    };
    if (!is_there(cut) && (std::ranges::any_of(model().cuts, is_there) ||
                           ++strays % kStraysPerCut != 0))
      continue;
    const bool is_clear = co_await cutter_->IsClearAlongLine(*stencil, value);
    if (!is_clear) continue;
    const std::optional<Cut> fresh = co_await cutter_->On(*stencil);
    if (!fresh) continue;
    const bool is_same_piece = passes(*fresh, cut.point(), cut.value);
    if (is_same_piece) Drop(cut);
    Keep(*fresh);
    has_gained = true;
    if (is_same_piece) break;
  }
  co_return has_gained;
}

}  // namespace nashd
