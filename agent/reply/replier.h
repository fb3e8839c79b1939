#ifndef AGENT_REPLY_REPLIER_H_
#define AGENT_REPLY_REPLIER_H_

#include <memory>
#include <optional>

#include "agent/bids/bid.h"
#include "agent/bids/line_source.h"
#include "agent/compat/quoter.h"
#include "agent/reply/program_sweep.h"
#include "agent/seek/method.h"
#include "agent/source/cuts/cut_source.h"
#include "agent/source/formula/formula_source.h"
#include "agent/source/parts_source.h"
#include "agent/verify/inquiry.h"

namespace nashd {

// The part of `best-reply` that measures: one player's sweeps and
// verifications. Its functions are those of a Method, but that its reports have
// a plan, and its errors, in place of the action.
class Replier {
 public:
  // `seat` must outlive this object.
  explicit Replier(const Seat& seat);

  // For TASK_SWEEP and TASK_VERIFY.
  Method::Step Next(const Method::Turn& turn);
  void TakeCosts(absl::Span<const double> costs);
  // Between a directive's first step and its report.
  bool is_busy() const { return sweep_ || verification_; }
  bool IsNoisy(const Progress& progress) const {
    return noise_.IsPresent(progress.cost.value_or(0));
  }

  const Source& source() const { return *source_; }
  // See SurveyMemory.
  double cost_unit() const { return surveys_.cost_unit; }
  // It must not outlive this object.
  Quoter quoter() { return {seat_, cuts_.knowledge(), cost_unit()}; }

  bool CanSave() const;
  std::string Save() const;
  bool Load(const std::string& saved);
  std::string Legacy() const;
  void Inherit(const std::string& legacy);

 private:
  enum class SourceKind { kCuts, kLine, kFormula };

  bool Reads(const v1::Directive& directive) const;
  void ChooseSource(const v1::Directive& directive);
  void UseSource();
  Method::Step ContinueSweeping(const Method::Turn& turn);
  Method::Step ContinueVerifying(const Method::Turn& turn);

  const Seat& seat_;
  Noise noise_;
  LineMemory line_memory_;
  CutSource cuts_;
  LineSource line_;
  // Present if the seat reads its cost.
  std::optional<FormulaSource> formula_;
  // Which of the three gives its program; and that one, on the net of any
  // parts.
  SourceKind kind_ = SourceKind::kCuts;
  std::optional<PartsSource> on_net_;
  Source* source_ = nullptr;
  SurveyMemory surveys_;
  std::unique_ptr<Sweep> sweep_;
  std::unique_ptr<Inquiry> verification_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_REPLIER_H_
