#include "agent/crowd/crowd_method.h"

#include <numeric>

#include "agent/crowd/crowd_chair.h"
#include "agent/crowd/member.h"
#include "agent/crowd/total_fit.h"
#include "agent/reply/replier.h"
#include "agent/seek/saved.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// A generous range says nothing of how far a player will move.
constexpr double kUnitsPerAction = 10;

class CrowdMethod : public Method {
 public:
  explicit CrowdMethod(Seat seat)
      : Method(std::move(seat)), member_(seat_), replier_(member_.view()) {
    if (seat_.self == 0) chair_ = std::make_unique<CrowdChair>(*seat_.game);
  }

  v1::Report Introduction(const Action& action) const override {
    v1::Report report;
    PutTame(member_.Readings(action),
            *report.mutable_tally()->mutable_readings());
    return report;
  }

  Action ActionUnder(const v1::Directive& directive,
                     const Action& last) override {
    const v1::Crowd& crowd = directive.crowd();
    if (places_.center.empty()) places_.center = last;
    if (crowd.recenter() && !places_.quote.empty())
      places_.center = places_.quote;
    if (crowd.bookmark()) places_.bookmark = last;
    if (crowd.forget()) fit_.Forget();
    if (directive.task() == v1::Directive::TASK_QUOTE) {
      // The chair asks this only after a sweep in which nobody was stranded.
      if (!crowd.question().nearest()) places_.footing = last;
      return last;
    }
    Leap leap{crowd.move(), crowd.part()};
    if (crowd.has_mover()) leap.mover = crowd.mover();
    if (crowd.move() == v1::Crowd::MOVE_TO_BOOKMARK &&
        !places_.bookmark.empty()) {
      places_.center = places_.bookmark;
    } else if (crowd.move() != v1::Crowd::MOVE_TO_CENTER) {
      places_.center =
          leap.Moves(seat_.self)
              ? leap.From(seat_.set, last, places_.suggestion, places_.footing)
              : last;
    }
    return places_.center;
  }

  Step Next(const Turn& turn) override {
    Step step;
    if (turn.directive.task() == v1::Directive::TASK_MOVE) {
      step.report = Introduction(turn.progress.action);
    } else if (turn.directive.task() == v1::Directive::TASK_QUOTE) {
      step.report = Quote(turn.progress.action, turn.directive.crowd());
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
    return ToBytes(replier_.Save(), places_, fit_,
                   chair_ ? ToBytes(*chair_) : "");
  }
  bool Load(const std::string& saved) override {
    std::string of_replier, of_chair;
    return FromBytes(saved, of_replier, places_, fit_, of_chair) &&
           replier_.Load(of_replier) &&
           (!chair_ || FromBytes(of_chair, *chair_));
  }

  std::string Legacy() const override { return replier_.Legacy(); }
  void Inherit(const std::string& legacy) override { replier_.Inherit(legacy); }

 private:
  // Each is empty until it is known.
  struct Places {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(center, quote, suggestion, footing, bookmark, rounding);
    }

    Action center, quote, suggestion, footing, bookmark;
    // How far that may have moved each component of the last sweep's reply.
    Action rounding;
  };

  Scale ScaleOf(const Action& action, absl::Span<const double> readings) const {
    return Scale(action, TypicalSize(readings.first(action.size())) /
                             seat_.game->size());
  }

  // Keeps what is the player's own, and gives what adds up.
  v1::Report Digest(const v1::Report& own, const Progress& progress) {
    places_.suggestion.assign(own.action().begin(), own.action().end());
    v1::Report report = Introduction(progress.action);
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
                 ToVector(survey.tilt_errors()).norm(),
                 replier_.modeller().frame());
    sweep.set_provisional(survey.provisional());
    const Scale scale = ScaleOf(progress.action, others);
    const bool is_noisy = replier_.IsNoisy(progress);
    places_.rounding.assign(seat_.set.size(), 0);
    for (const int j : seat_.set.FreeComponents()) {
      const double range = seat_.set.range(j),
                   size = scale.Of(progress.action[j], range),
                   off = std::abs(own.action(j) - progress.action[j]);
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

  v1::Report Quote(const Action& action, const v1::Crowd& crowd) {
    const v1::Crowd::Question& question = crowd.question();
    const bool is_coupled = !question.nearest() && fit_.diagonal().size() > 0;
    // The total includes the player's own move, which does not tilt its cost.
    Modeller::Inquiry inquiry{member_.Charges(question.prices()),
                              places_.center, question.damping(),
                              question.nearest()};
    if (is_coupled) {
      inquiry.slopes +=
          fit_.TiltAt(ToVector(question.total()) - ToVector(places_.center));
      inquiry.relief = fit_.diagonal();
    }
    const Modeller::Response response =
        replier_.modeller().Respond(action, inquiry);
    places_.quote = response.reply;
    v1::Report report = Introduction(response.reply);
    v1::Tally::Quotes& quotes = *report.mutable_tally()->mutable_quotes();
    AddDistances(action, ScaleOf(action, crowd.readings()), quotes);
    AddSensitivities(response, is_coupled, quotes);
    return report;
  }

  void AddDistances(const Action& action, const Scale& scale,
                    v1::Tally::Quotes& quotes) {
    places_.rounding.resize(action.size());
    const double largest =
        std::max(MaxNorm(ToVector(action)), MaxNorm(ToVector(places_.quote)));
    Vector units = Vector::Zero(seat_.set.size());
    double move = 0;
    for (const int j : seat_.set.FreeComponents()) {
      const double range = seat_.set.range(j);
      units[j] = std::min(range, kUnitsPerAction * scale.Of(largest, range));
      move = std::max(
          move, std::abs(places_.quote[j] - places_.center[j]) / units[j]);
      quotes.set_step(std::max(
          quotes.step(),
          (std::abs(places_.quote[j] - action[j]) - places_.rounding[j]) /
              scale.Of(action[j], range)));
    }
    quotes.set_squared_moves(std::min(move * move, kMaxMagnitude));
    quotes.set_step(std::min(quotes.step(), kMaxMagnitude));
    PutTame(member_.Readings(units, 1), *quotes.mutable_units());
  }

  void AddSensitivities(const Modeller::Response& response, bool is_coupled,
                        v1::Tally::Quotes& quotes) const {
    // They are in the unit of the cost, so leave it only if a limit needs them.
    const bool is_priced = member_.view().IsUnderLimits();
    PutTame(member_.Readings(Vector(response.free * (is_priced ? 1 : 0)), 2),
            *quotes.mutable_free_per_price());
    Vector per_total = Vector::Zero(response.free.size());
    if (is_coupled)
      per_total = response.free.cwiseProduct(fit_.diagonal().cwiseAbs());
    PutTame(per_total, *quotes.mutable_free_per_total());

    const std::vector<int>& moving = response.moving;
    const auto [readings, weights] = member_.ReadingsOf(moving);
    const Matrix falls = readings.size() > moving.size()
                             ? weights * response.sensitivity
                             : response.sensitivity;
    if (is_priced) {
      *quotes.mutable_per_price() =
          ToBlock(readings, readings,
                  readings.size() > moving.size() ? falls * weights.transpose()
                                                  : falls);
    }
    if (!is_coupled) return;
    const Matrix by_diagonal = falls * fit_.diagonal()(moving).asDiagonal();
    if (fit_.basis().cols() == 0) {
      *quotes.mutable_per_total() = ToBlock(readings, moving, by_diagonal);
      return;
    }
    Matrix whole =
        falls * fit_.response()(moving, Eigen::all) * fit_.basis().transpose();
    whole(Eigen::all, moving) += by_diagonal;
    std::vector<int> all(whole.cols());
    std::iota(all.begin(), all.end(), 0);
    *quotes.mutable_per_total() = ToBlock(readings, all, whole);
  }

  Member member_;
  Replier replier_;
  // The directive that it is carrying out, in its view.
  v1::Directive seen_;
  Places places_;
  TotalFit fit_;
  std::unique_ptr<CrowdChair> chair_;
};

}  // namespace

std::unique_ptr<Method> MakeCrowdMethod(Seat seat) {
  return std::make_unique<CrowdMethod>(std::move(seat));
}

}  // namespace nashd
