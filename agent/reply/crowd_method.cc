#include "agent/reply/crowd_method.h"

#include "agent/clearing/clearing_member.h"
#include "agent/compat/crowd_quote.h"
#include "agent/coupling/total_fit.h"
#include "agent/reply/crowd_chair.h"
#include "agent/reply/replier.h"
#include "agent/seek/member.h"
#include "agent/seek/saved.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

class CrowdMethod : public Method {
 public:
  explicit CrowdMethod(Seat seat)
      : Method(std::move(seat)),
        member_(seat_),
        replier_(member_.view()),
        clearing_(seat_) {
    if (seat_.self == 0) chair_ = std::make_unique<CrowdChair>(*seat_.game);
  }

  v1::Report Introduction(const Action& action) const override {
    v1::Report report = ReadingsOf(action);
    report.set_can_clear(true);
    report.set_reads_cost(seat_.reads_cost());
    return report;
  }

  Action PlanUnder(const v1::Directive& directive,
                   const Action& last) override {
    const v1::Crowd& crowd = directive.crowd();
    if (places_.center.empty()) places_.center = last;
    if (crowd.recenter() && !places_.quote.empty())
      places_.center = places_.quote;
    if (crowd.bookmark()) places_.bookmark = last;
    if (crowd.forget()) fit_.Forget();
    if (directive.task() == v1::Directive::TASK_QUOTE ||
        directive.task() == v1::Directive::TASK_CLEAR) {
      // The chair asks this only after a sweep in which nobody was stranded.
      const bool follows_sweep =
          crowd.has_question()
              ? !crowd.question().nearest()
              : directive.clearing().step() == v1::Clearing::STEP_OPEN &&
                    !directive.clearing().nearest();
      if (follows_sweep) places_.footing = last;
      return last;
    }
    Leap leap{crowd.move(), crowd.part()};
    if (crowd.has_mover()) leap.mover = crowd.mover();
    if (crowd.move() == v1::Crowd::MOVE_TO_BOOKMARK &&
        !places_.bookmark.empty()) {
      places_.center = places_.bookmark;
    } else if (crowd.move() != v1::Crowd::MOVE_TO_CENTER) {
      places_.center = leap.Moves(seat_.self)
                           ? leap.Towards(seat_.set, last, places_.suggestion,
                                          places_.footing)
                           : last;
      if (leap.Moves(seat_.self)) seat_.Project(places_.center);
    }
    return places_.center;
  }

  Step Next(const Turn& turn) override {
    Step step;
    if (turn.directive.task() == v1::Directive::TASK_MOVE) {
      step.report = ReadingsOf(turn.progress.action);
    } else if (turn.directive.task() == v1::Directive::TASK_QUOTE) {
      step.report = Quote(turn.progress.plan(), turn.directive.crowd());
    } else if (turn.directive.task() == v1::Directive::TASK_CLEAR) {
      step.report = Clear(turn.progress.plan(), turn.directive);
    } else {
      if (!replier_.is_busy())
        seen_ = member_.Translate(turn.directive, turn.progress.action);
      step = replier_.Next({seen_, turn.allowance, turn.is_stop_wanted,
                            turn.progress, turn.history});
      if (step.report) step.report = Digest(*step.report, turn.progress);
    }
    if (step.report) step.report->set_noisy(replier_.IsNoisy(turn.progress));
    return step;
  }

  void TakeCosts(absl::Span<const double> costs,
                 const Turn& /*turn*/) override {
    replier_.TakeCosts(costs);
  }

  Chair* chair() override { return chair_.get(); }

  bool CanSave() const override { return replier_.CanSave(); }
  std::string Save() const override {
    return ToBytes(replier_.Save(), places_, fit_, clearing_,
                   chair_ ? ToBytes(*chair_) : "");
  }
  bool Load(const std::string& saved) override {
    std::string of_replier, of_chair;
    return FromBytes(saved, of_replier, places_, fit_, clearing_, of_chair) &&
           replier_.Load(of_replier) &&
           (!chair_ || FromBytes(of_chair, *chair_));
  }

  std::string Legacy() const override { return replier_.Legacy(); }
  void Inherit(const std::string& legacy) override { replier_.Inherit(legacy); }

 private:
  // Plans. Each is empty until it is known.
  struct Places {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(center, quote, suggestion, footing, bookmark, rounding);
    }

    Action center, quote, suggestion, footing, bookmark;
    // How far that may have moved each component of the last sweep's reply.
    Action rounding;
  };

  v1::Report ReadingsOf(const Action& action) const {
    v1::Report report;
    PutTame(member_.Readings(action),
            *report.mutable_tally()->mutable_readings());
    return report;
  }

  Scale ScaleOf(const Action& plan, absl::Span<const double> readings) const {
    return Scale(plan, TypicalSize(readings.first(seat_.game->crowd->size)) /
                           seat_.game->size());
  }

  // Keeps what is the player's own, and gives what adds up.
  v1::Report Digest(const v1::Report& own, const Progress& progress) {
    places_.suggestion.assign(own.action().begin(), own.action().end());
    v1::Report report = ReadingsOf(progress.action);
    report.set_stranded(own.stranded());
    if (seen_.task() == v1::Directive::TASK_VERIFY) {
      Verdict verdict(*seat_.game);
      verdict.Add(seat_.self, own.check());
      *report.mutable_tally()->mutable_checks() = verdict.ToWire();
      return report;
    }
    v1::Tally::Sweep& sweep = *report.mutable_tally()->mutable_sweep();
    sweep.set_incomplete(!own.has_survey());
    if (!own.has_survey()) return report;
    const v1::Survey& survey = own.survey();
    const absl::Span<const double> others =
        member_.view().game->players[1].In(seen_.profile());
    fit_.Observe(ToVector(others), ToVector(survey.tilt()),
                 ToVector(survey.tilt_errors()).norm(), replier_.source());
    sweep.set_provisional(survey.provisional());
    const Action& plan = progress.plan();
    const Scale scale = ScaleOf(plan, others);
    const bool is_noisy = replier_.IsNoisy(progress);
    places_.rounding.assign(seat_.set.size(), 0);
    for (const int j : seat_.set.FreeComponents()) {
      const double range = seat_.set.range(j), size = scale.Of(plan[j], range),
                   off = std::abs(own.action(j) - plan[j]);
      if (is_noisy)
        sweep.set_noise(
            std::max(sweep.noise(), survey.action_errors(j) / 3 / size));
      if (!is_noisy) places_.rounding[j] = survey.action_errors(j);
      sweep.set_residual(
          std::max(sweep.residual(), (off - places_.rounding[j]) / size));
      sweep.set_merit(std::max(sweep.merit(), off / range));
    }
    return report;
  }

  v1::Report Quote(const Action& plan, const v1::Crowd& crowd) {
    places_.rounding.resize(plan.size());
    v1::Tally::Quotes quotes;
    places_.quote =
        QuoteInCrowd(replier_.quoter(), crowd.question(),
                     {member_, fit_, plan, places_.center, places_.rounding,
                      ScaleOf(plan, crowd.readings())},
                     quotes);
    v1::Report report = ReadingsOf(seat_.ActionOf(places_.quote));
    *report.mutable_tally()->mutable_quotes() = std::move(quotes);
    return report;
  }

  v1::Report Clear(const Action& plan, const v1::Directive& directive) {
    v1::Tally::Cleared answer = clearing_.Answer(
        directive.clearing(), {replier_.source(), plan, replier_.cost_unit(),
                               &fit_, directive.crowd().forget()});
    if (directive.clearing().step() == v1::Clearing::STEP_FINISH &&
        answer.players() > 0) {
      places_.center = clearing_.result();
      answer.set_step(clearing_.StepFrom(
          plan, places_.rounding, ScaleOf(plan, directive.crowd().readings())));
    }
    v1::Report report = ReadingsOf(seat_.ActionOf(places_.center));
    *report.mutable_tally()->mutable_cleared() = std::move(answer);
    return report;
  }

  Member member_;
  Replier replier_;
  // The directive that it is carrying out, in its view.
  v1::Directive seen_;
  Places places_;
  TotalFit fit_;
  ClearingMember clearing_;
  std::unique_ptr<CrowdChair> chair_;
};

}  // namespace

std::unique_ptr<Method> MakeCrowdMethod(Seat seat) {
  return std::make_unique<CrowdMethod>(std::move(seat));
}

}  // namespace nashd
