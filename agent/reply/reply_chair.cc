#include "agent/reply/reply_chair.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "agent/clearing/clearing_planner.h"
#include "agent/compat/auction_planner.h"
#include "agent/compat/crowd_planner.h"
#include "agent/compat/drift.h"
#include "agent/game/build_limits.h"
#include "agent/seek/saved.h"
#include "agent/verify/verification.h"

namespace nashd {
namespace {

// Noise can make the tolerance unreachable. Unless the game sets a limit, a
// player then spends about this much for each free component.
constexpr int64_t kNoiseBudget = 2900;
constexpr int kMostSamples = NoisySearch::kMostSamples;
// Convex games need up to three. Others get one more for each of a few players.
constexpr int kFailedVerifications = 12, kPlayersWithTurns = 6;
// Forgetting a wrong coupling helps at once or not at all.
constexpr int kMostStalls = 2;
// As parts of the tolerance: replies that are close, a step that confirms it,
// and noise that does not matter. They leave room for ill-conditioned games.
constexpr double kCloseResidual = 0.05, kCloseStep = 0.3, kHarmlessNoise = 0.01;
// Models of costs that are not quadratic waver by about the tolerance.
constexpr double kWaveringResidual = 2;
// Plans that tie waver by up to this much, whatever the tolerance.
constexpr double kWaveringTies = 1e-4;
// More close sweeps in a row than this will not get closer.
constexpr int kMostCloseSweeps = 3;
// A verified reply this many tolerances away is followed. Models are cheap to
// settle again, so the first few times they follow from one tolerance on.
constexpr double kFarReply = 10;
constexpr int kExactingVerifications = 2;

}  // namespace

void ReplyChair::MakePlanner() {
  if (protocol_.has_bids()) return;
  if (protocol_.kind == v1::Directive::PROTOCOL_CLEARING) {
    planner_ = std::make_unique<ClearingPlanner>(game_);
  } else if (game_.crowd) {
    planner_ = std::make_unique<CrowdAuctionPlanner>(game_);
  } else {
    planner_ = std::make_unique<AuctionPlanner>(game_);
  }
}

void ReplyChair::LoadPlanner(const std::string& saved) {
  MakePlanner();
  // It is called by cereal, which reports errors in this way.
  if (planner_ && !planner_->Load(saved))
    throw cereal::Exception("malformed planner");
}

void ReplyChair::Open(Reports introductions) {
  protocol_ = Protocol::For(game_, introductions);
  MakePlanner();
  are_all_read_ = protocol_.kind == v1::Directive::PROTOCOL_CLEARING &&
                  std::ranges::all_of(introductions, &v1::Report::reads_cost);
  // A budget could end the run before it has a plan within the limits.
  is_unchecked_ = are_all_read_ && !game_.stop.max_measurements &&
                  game_.stop.max_rounds > 0;
  prices_.assign(introductions[0]->prices().begin(),
                 introductions[0]->prices().end());
  prices_.resize(game_.limits.size(), 0);
}

std::optional<v1::Directive> ReplyChair::Salvage(const v1::Directive& sweep,
                                                 bool is_complete,
                                                 Reports reports) {
  if (std::ranges::any_of(reports, &v1::Report::stranded)) {
    is_unchecked_ = false;
    ForgetInteraction();
    if (const auto refuge = RefugeFor(strandings_++, has_footing_))
      return Jump(*refuge, sweep.round() + 1, sweep, reports);
    ending_ = {"the others' actions leave a player none with a defined cost"};
  } else if (!is_complete) {
    ending_ = LimitReached(sweep.round(), INT64_MAX, reports)
                  .value_or(Ending{"a player sent no reply"});
  } else {
    has_footing_ = true;
    strandings_ = 0;
    return std::nullopt;
  }
  return Stay(v1::Directive::TASK_VERIFY, sweep.round(), sweep);
}

bool ReplyChair::CanEnter(const std::vector<Limit>& limits,
                          const Profile& profile, int64_t round) const {
  if (is_unchecked_) return true;
  // An earlier result is kept to the bit if it may be.
  return round == 0 ? DescribeExcess(limits, profile).empty()
                    : AreMetUpToRounding(limits, profile);
}

v1::Directive ReplyChair::Ask(v1::Directive here) const {
  planner_->Ask(here);
  return here;
}

v1::Directive ReplyChair::PlanAfter(const v1::Directive& sweep,
                                    Reports reports) {
  is_approaching_ = false;
  planner_->PlanAfter(sweep, reports);
  return Ask(Stay(v1::Directive::TASK_UNSPECIFIED, sweep.round(), sweep));
}

v1::Directive ReplyChair::PlanNearest(const Profile& profile,
                                      v1::Directive here) {
  is_approaching_ = true;
  planner_->PlanNearest(profile);
  return Ask(std::move(here));
}

v1::Directive ReplyChair::AfterAnswers(const v1::Directive& last,
                                       Reports answers) {
  if (auto instead = Interrupt(last, answers)) return *instead;
  std::vector<std::string> lines;
  const std::optional<Plan> plan = planner_->Take(answers, lines);
  for (const std::string& line : lines) Trace(last.round(), line, answers);
  if (plan && std::exchange(is_unchecked_, false))
    is_approaching_ =
        !DescribeExcess(LimitsOnProfile(game_), plan->profile).empty();
  if (plan && are_all_read_ && !is_approaching_ && ExcessAt(last).empty() &&
      !DescribeExcess(LimitsOnProfile(game_), plan->profile).empty()) {
    ending_ = {"no better plans were found within the limits"};
    return Stay(v1::Directive::TASK_VERIFY, last.round(), last);
  }
  v1::Directive next =
      !plan ? Ask(Stay(v1::Directive::TASK_UNSPECIFIED, last.round(), last))
      : is_approaching_ ? Enter(last.round(), *plan, answers)
                        : Follow(*plan, last, answers);
  planner_->Acknowledge(next);
  return next;
}

std::optional<v1::Directive> ReplyChair::Interrupt(const v1::Directive& last,
                                                   Reports reports) {
  const bool is_stop_wanted = std::ranges::any_of(reports, [](auto* report) {
    return report->stop() != v1::STOP_CAUSE_NONE;
  });
  // Actions that break a limit are no result to stop at.
  if (planner_->AreAnswers(reports) &&
      (!is_stop_wanted || !ExcessAt(last).empty()))
    return std::nullopt;
  ending_ = LimitReached(last.round(), 0, reports)
                .value_or(Ending{"a player sent no answer between sweeps"});
  return Stay(v1::Directive::TASK_VERIFY, last.round(), last);
}

v1::Directive ReplyChair::Enter(int64_t round, const Plan& plan,
                                Reports reports) {
  v1::Directive next = Advance(NextTask(round, reports), round, plan);
  const std::string excess = ExcessAt(next);
  // After a sweep, the limits are known to leave a way.
  if (excess.empty() || round > 0 || !has_programs() || is_unchecked_)
    return next;
  next.set_cause(v1::Directive::CAUSE_NO_WAY);
  return End(v1::Directive::TASK_END_STOPPED, next,
             absl::StrCat("the players' own constraints leave no way to meet "
                          "the limits: the actions that come closest still "
                          "exceed ",
                          excess, ". Loosen a limit or a constraint"));
}

v1::Directive ReplyChair::Follow(const Plan& plan, const v1::Directive& last,
                                 Reports reports) {
  Trace(last.round(),
        absl::StrFormat("sweep: residual %.1e, noise %.1e, step %.1e%s",
                        plan.residual, plan.noise, plan.step,
                        plan.is_provisional ? ", a program still wrong" : ""),
        reports);
  const int64_t round = last.round() + 1;
  const bool is_mostly_noise = !plan.is_provisional &&
                               plan.residual < 5 * plan.noise &&
                               plan.noise > course_.noise / 3;
  course_.noise = plan.noise;
  course_.accuracy =
      std::min(1.0, std::max({3 * plan.noise, plan.residual, plan.step}));
  if (IsFinal(plan)) course_.accuracy.reset();
  const bool is_fresh = std::exchange(is_fresh_, false);
  if ((is_settled_ = IsSettled(plan))) {
    // An answer that still holds is kept to the bit.
    const bool stays = IsFinal(plan)
                           ? plan.step <= kCloseStep * game_.stop.tolerance &&
                                 ExcessAt(last).empty()
                           : is_fresh || plan.step > game_.stop.tolerance;
    // Players that are held by their bounds stay even at a price that is gone.
    const bool are_same_limits_priced = std::ranges::equal(
        prices_, plan.prices,
        [](double a, double b) { return (a == 0) == (b == 0); });
    if (!stays || IsFinal(plan) || plan.residual > game_.stop.tolerance ||
        !are_same_limits_priced)
      prices_ = plan.prices;
    return stays ? Stay(v1::Directive::TASK_VERIFY, round, last)
                 : Advance(v1::Directive::TASK_VERIFY, round, plan);
  }
  // A model that is wrong at its reply says nothing of how near that is.
  if (plan.is_provisional && *course_.accuracy <= game_.stop.tolerance)
    course_.accuracy.reset();
  prices_ = plan.prices;
  if (is_mostly_noise) {
    RaiseSamples(reports);
  } else if (HasStalled(plan.merit)) {
    // Sweeps are local, and verifying looks everywhere.
    ForgetInteraction();
    if (++stalls_ > kMostStalls) ending_ = {"the best replies do not settle"};
    return Advance(v1::Directive::TASK_VERIFY, round, plan);
  }
  return Advance(NextTask(round, reports), round, plan);
}

bool ReplyChair::IsSettled(const Plan& plan) {
  const double tolerance = game_.stop.tolerance;
  if (plan.is_provisional) close_sweeps_ = 0;
  if (tolerance == 0 || plan.is_provisional) return false;
  if (IsFinal(plan)) return true;
  if (plan.noise > kHarmlessNoise * tolerance)
    return *course_.accuracy <= tolerance;
  // The model's step shows what a small residual hides in an ill-conditioned
  // game, but means nothing where equilibria form a continuum.
  // Conversely, the reply of a player that is all but indifferent is always
  // far.
  const bool is_close =
      std::min(plan.residual, has_programs() ? plan.step : HUGE_VAL) <=
      kCloseResidual * tolerance;
  const bool wavers =
      (has_programs() && plan.residual <= kWaveringResidual * tolerance) ||
      (plan.has_ties && std::max(plan.residual, plan.step) <= kWaveringTies) ||
      (protocol_.kind == v1::Directive::PROTOCOL_QUOTES && IsDrifting(plan));
  close_sweeps_ = is_close || wavers ? close_sweeps_ + 1 : 0;
  return (is_close && plan.step <= kCloseStep * tolerance) ||
         close_sweeps_ > kMostCloseSweeps;
}

void ReplyChair::RaiseSamples(Reports reports) {
  const StopRule& stop = game_.stop;
  const bool is_open_ended = stop.tolerance == 0 || stop.max_seconds;
  int64_t affordable = kMostSamples;
  for (const v1::Report* report : reports) {
    if (!report->noisy() || (is_open_ended && !stop.max_measurements)) continue;
    const int lines =
        std::max(1, game_.players[report->player()].set.Dimensions());
    const int64_t spare = stop.max_measurements.value_or(kNoiseBudget * lines) -
                          report->measurements() -
                          VerificationReserve(game_, report->player(), true);
    // Half is held back, since finer fits may call for a second, narrower
    // window.
    affordable = std::min(affordable, (spare - 16) / 2 / lines);
  }
  TrustPlans();
  best_merit_ = HUGE_VAL;
  if (affordable >= samples_ * 5 / 4) {
    samples_ = static_cast<int>(affordable < int64_t{5} * samples_
                                    ? affordable
                                    : int64_t{3} * samples_);
  } else if (affordable < kMostSamples || !is_open_ended) {
    const bool is_short = affordable < kMostSamples;
    ending_ = {
        is_short && stop.max_measurements
            ? absl::StrFormat("reached stop.max_measurements (%d)",
                              *stop.max_measurements)
            : "more measurements would gain little",
        is_short && stop.max_measurements ? "raise stop.max_measurements" : ""};
  }
}

bool ReplyChair::HasStalled(double merit) {
  if (merit < 0.8 * best_merit_) {
    best_merit_ = merit;
    sweeps_without_progress_ = 0;
  }
  const int patience = course_.noise > 0
                           ? 10 + std::min(game_.profile_size, 50)
                           : 30 + 3 * std::min(game_.profile_size, 50);
  return ++sweeps_without_progress_ >= patience && game_.stop.tolerance > 0;
}

int ReplyChair::MostFailedVerifications() const {
  return kFailedVerifications + std::min(game_.size(), kPlayersWithTurns);
}

v1::Directive ReplyChair::AfterVerifying(const v1::Directive& last,
                                         Reports reports) {
  const double tolerance = game_.stop.tolerance;
  const Verdict verdict = Judge(reports);
  Trace(last.round(),
        absl::StrFormat("verification: gain %.1e, bound %.1e, distance %.1e",
                        verdict.gain.value, verdict.bound.value,
                        verdict.distance.value),
        reports);
  if (verdict.not_convex.count > 0) {
    course_.not_convex = verdict.not_convex;
    course_.stepped = verdict.stepped;
  }
  // A gain within the tolerance can still be far enough away to cost digits.
  const bool is_off =
      verdict.gain.value > 0 &&
      verdict.distance.value >
          (has_programs() && failed_verifications_ < kExactingVerifications
               ? 1
               : kFarReply) *
              tolerance &&
      failed_verifications_ < kFailedVerifications && !ending_ &&
      !LimitReached(last.round(),
                    VerificationReserve(game_, verdict.distance.player, false),
                    reports);
  const std::string excess = ExcessAt(last);
  // Sweeps go on to well within the tolerance, unless they are cut short.
  const bool is_accurate =
      is_settled_ ||
      (tolerance > 0 && course_.accuracy.value_or(1) <= tolerance);
  if (is_accurate && !is_off && verdict.DescribeGain().empty()) {
    if (excess.empty()) {
      return End(v1::Directive::TASK_END_CONVERGED, last,
                 verdict.DescribeSuccess());
    }
    if (ending_ || failed_verifications_ >= MostFailedVerifications()) {
      return End(v1::Directive::TASK_END_STOPPED, last,
                 absl::StrCat("the actions have settled, but exceed ", excess,
                              ". Loosen that limit"));
    }
  }
  if (verdict.is_unpriced() && excess.empty()) {
    Bookmark(last);
    unpriced_ = prices_;
  }
  if (!ending_) {
    ending_ = LimitReached(last.round(), verdict.is_complete ? 1 : INT64_MAX,
                           reports);
  }
  if (!ending_ && ++failed_verifications_ > MostFailedVerifications()) {
    ending_ = {verdict.gain.value > tolerance
                   ? "wherever the replies settle, someone gains by moving"
                   : "verifying again has brought no progress"};
  }
  if (ending_) return Conclude(last, verdict, reports);
  // All at once is quick; one at a time ends a dance of players who mirror each
  // other.
  Leap leap{v1::Crowd::MOVE_TO_SUGGESTION};
  if (failed_verifications_ % 2 == 0) leap.mover = verdict.gain.player;
  v1::Directive jump = Jump(leap, last.round(), last, reports);
  // With no gain to keep, the next clearing is followed however short its step.
  // It may close a slack on which a price is paid.
  if (protocol_.kind == v1::Directive::PROTOCOL_CLEARING)
    is_fresh_ = verdict.gain.value > 0;
  return jump;
}

v1::Directive ReplyChair::Conclude(const v1::Directive& last,
                                   const Verdict& verdict, Reports reports) {
  // Without convex costs, the start decides where the replies lead.
  if (!ending_->is_imposed && course_.not_convex.count > 0 &&
      course_.noise == 0 && !std::exchange(has_restarted_, true)) {
    ending_.reset();
    failed_verifications_ = 0;
    stalls_ = kMostStalls;
    std::ranges::fill(prices_, 0);
    return Jump({v1::Crowd::MOVE_TO_ZERO}, last.round(), last, reports);
  }
  if (!ending_->is_imposed && !verdict.is_unpriced() && unpriced_) {
    prices_ = *std::exchange(unpriced_, std::nullopt);
    is_settled_ = false;
    course_.accuracy.reset();
    return VerifyBookmark(last.round());
  }
  return End(v1::Directive::TASK_END_STOPPED, last,
             ExplainShortfall(game_, *ending_, verdict, course_));
}

v1::Directive ReplyChair::Jump(const Leap& leap, int64_t round,
                               const v1::Directive& last, Reports reports) {
  is_settled_ = false;
  is_fresh_ = true;
  course_.accuracy.reset();
  best_merit_ = HUGE_VAL;
  close_sweeps_ = 0;
  return Land(leap, round, last, reports);
}

ReplyChair::Task ReplyChair::NextTask(int64_t round, Reports reports) {
  constexpr int kLeastSweep = 3;
  if (const auto limit = LimitReached(round, kLeastSweep, reports))
    ending_ = limit;
  return ending_ ? v1::Directive::TASK_VERIFY : v1::Directive::TASK_SWEEP;
}

v1::Directive ReplyChair::Call(Task task, int64_t round) const {
  v1::Directive directive = Direct(task, round, {});
  directive.mutable_prices()->Add(prices_.begin(), prices_.end());
  directive.set_samples(samples_);
  directive.set_protocol(protocol_.kind);
  if (protocol_.outdated) directive.set_outdated(*protocol_.outdated);
  directive.set_wants_surveys(has_programs());
  if (course_.accuracy && course_.noise > 0)
    directive.set_accuracy(*course_.accuracy);
  return directive;
}

}  // namespace nashd
