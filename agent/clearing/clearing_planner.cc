#include "agent/clearing/clearing_planner.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "agent/seek/saved.h"

namespace nashd {
namespace {

// The interaction travels in one message, which holds 64 MiB. Beyond this many
// numbers in its basis, the oldest directions are left out.
constexpr Eigen::Index kMostBasisEntries = 3'000'000;
// Where a result exceeds a limit, as rounding makes it after a long way,
// further clearings go to the nearest actions that do not.
constexpr int kMostClearingsPerPlan = 3;
// Until a crowd's total has moved once, nobody knows its effect, and like
// players would all jump to one bound. So the first step is damped by this
// much, per relative distance to the replies.
constexpr double kFirstDamping = 0.3;

}  // namespace

ClearingPlanner::ClearingPlanner(const Game& game)
    : game_(game),
      working_set_(game, Readings(game, interaction_).RowsWithOwnReading()) {}

void ClearingPlanner::Open(bool is_nearest) {
  is_nearest_ = is_nearest;
  is_uncoupled_ = false;
  damping_ = 0;
  interaction_ = {};
  side_.reset();
}

void ClearingPlanner::PlanAfter(const v1::Directive& sweep, Reports reports) {
  swept_ = Swept::Of(game_, sweep, reports);
  finished_clearings_ = 0;
  working_set_.Renew(game_, swept_.plan.profile);
  Open(false);
  if (game_.crowd) {
    if (sweep.round() == 0)
      damping_ = kFirstDamping * std::min(swept_.plan.merit, 1.0);
    return;
  }
  fit_.Observe(sweep, reports);
  interaction_ = fit_.Fit(
      game_, UnitsAround(game_, swept_.plan.profile, ReportedActions(reports)));
  const Eigen::Index rank =
      interaction_.response.isZero(0)
          ? 0
          : std::min(interaction_.basis.cols(),
                     kMostBasisEntries / game_.profile_size);
  interaction_.response.conservativeResize(Eigen::NoChange, rank);
  interaction_.basis.conservativeResize(Eigen::NoChange, rank);
}

void ClearingPlanner::PlanNearest(const Profile& profile) {
  swept_ = {{.profile = profile,
             .prices = std::vector<double>(game_.limits.size(), 0)}};
  finished_clearings_ = 0;
  working_set_.Renew(game_, swept_.plan.profile);
  Open(true);
}

void ClearingPlanner::Ask(v1::Directive& directive) const {
  directive.set_task(v1::Directive::TASK_CLEAR);
  v1::Clearing& question = *directive.mutable_clearing();
  if (side_) {
    question = side_->question();
    return;
  }
  question.set_step(v1::Clearing::STEP_OPEN);
  question.set_nearest(is_nearest_);
  question.set_from_result(finished_clearings_ > 0);
  if (game_.crowd && is_uncoupled_) directive.mutable_crowd()->set_forget(true);
  *question.mutable_interaction() = ToWire(interaction_);
  question.mutable_left_out()->Add(working_set_.left_out().begin(),
                                   working_set_.left_out().end());
}

bool ClearingPlanner::AreAnswers(Reports reports) const {
  int players = 0;
  for (const v1::Report* report : reports)
    players += report->tally().cleared().players();
  if (players != game_.size()) return false;
  const v1::Tally::Cleared& sums = reports[0]->tally().cleared();
  if (side_) return is_finishing() || side_->Fits(sums);
  const int count = Readings(game_, interaction_).count();
  return sums.units_size() == count && sums.stakes_size() == count;
}

std::optional<Plan> ClearingPlanner::Take(Reports answers,
                                          std::vector<std::string>& trace) {
  const v1::Tally& tally = answers[0]->tally();
  Plan& plan = swept_.plan;
  if (!side_) {
    if (!is_nearest_) plan.is_exact = tally.cleared().is_exact();
    // The damping is for effects that are not known yet.
    if (plan.is_exact) damping_ = 0;
    Vector slacks(std::ssize(limits()));
    for (int row = 0; row < slacks.size(); ++row)
      slacks[row] = limits()[row].Slack(plan.profile);
    side_.emplace(game_, Readings(game_, interaction_, working_set_.left_out()),
                  slacks, tally.cleared(),
                  ChairSide::Goal{is_nearest_, damping_});
    return std::nullopt;
  }
  if (!is_finishing()) {
    if (const std::string line = side_->Take(tally.cleared()); !line.empty())
      trace.push_back(absl::StrCat(
          is_nearest_ ? "meeting the limits, " : "clearing, ", line));
    return std::nullopt;
  }
  const Profile result =
      game_.crowd ? Profile(tally.readings().begin(), tally.readings().end())
                  : ReportedActions(answers);
  const bool has_failed = side_->outcome() == ChairSide::Outcome::kFailed;
  // Without some rows a game may have no solution at all.
  if (has_failed ? working_set_.TakeInAll()
                 : working_set_.TakeInReached(game_, result)) {
    side_.reset();
    return std::nullopt;
  }
  if (!is_nearest_ && has_failed && !is_uncoupled_) {
    // What is known of the others' effect is far from monotone. Plain best
    // replies always clear, and the move to them teaches more of it.
    plan.step = HUGE_VAL;
    Open(false);
    is_uncoupled_ = true;
    return std::nullopt;
  }
  if (damping_ > 0 && tally.cleared().step() <= game_.stop.tolerance) {
    // Only the prices were missing, as after an upgrade, so no jump is to be
    // feared.
    Open(false);
    return std::nullopt;
  }
  if (!is_nearest_) AdoptEquilibrium(answers);
  plan.profile = result;
  const bool is_done = ++finished_clearings_ == kMostClearingsPerPlan ||
                       AreMetUpToRounding(limits(), plan.profile);
  Open(true);
  return is_done ? std::optional(plan) : std::nullopt;
}

void ClearingPlanner::AdoptEquilibrium(Reports results) {
  Plan& plan = swept_.plan;
  plan.is_exact &= side_->outcome() != ChairSide::Outcome::kFailed;
  if (side_->outcome() == ChairSide::Outcome::kFailed) {
    plan.step = HUGE_VAL;
    return;
  }
  plan.prices = side_->prices();
  plan.has_ties = side_->has_ties();
  // Only the players know how far a crowd's actions move, or anyone's parts.
  for (const v1::Report* result : results)
    plan.step = std::max(plan.step, result->tally().cleared().step());
  if (!game_.crowd) swept_.MoveTo(game_, ReportedActions(results));
  if (side_->outcome() == ChairSide::Outcome::kApproached)
    plan.step = std::max(plan.step, plan.residual);
}

std::string ClearingPlanner::Save() const { return ToBytes(*this); }

bool ClearingPlanner::Load(const std::string& saved) {
  return FromBytes(saved, *this);
}

}  // namespace nashd
