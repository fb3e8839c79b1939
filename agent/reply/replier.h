#ifndef AGENT_REPLY_REPLIER_H_
#define AGENT_REPLY_REPLIER_H_

#include <memory>
#include <optional>

#include "agent/reply/bid.h"
#include "agent/reply/modeller.h"
#include "agent/seek/method.h"
#include "agent/verify/verification.h"

namespace nashd {

// The part of `best-reply` that measures: one player's sweeps and
// verifications. Its functions are those of a Method.
class Replier {
 public:
  // `seat` must outlive this object.
  explicit Replier(const Seat& seat)
      : seat_(seat), knowledge_(seat.set), modeller_(seat, knowledge_) {}

  // For TASK_SWEEP and TASK_VERIFY.
  Method::Step Next(const Method::Turn& turn);
  void TakeCosts(absl::Span<const double> costs);
  // Between a directive's first step and its report.
  bool is_busy() const { return sweep_ || verification_; }
  bool IsNoisy(const Progress& progress) const {
    return noise_.IsPresent(progress.cost.value_or(0));
  }

  Modeller& modeller() { return modeller_; }

  bool CanSave() const;
  std::string Save() const;
  bool Load(const std::string& saved);
  std::string Legacy() const;
  void Inherit(const std::string& legacy);

 private:
  Method::Step ContinueSweeping(const Method::Turn& turn);
  Method::Step ContinueVerifying(const Method::Turn& turn);

  const Seat& seat_;
  Noise noise_;
  LineMemory line_memory_;
  Knowledge knowledge_;
  Modeller modeller_;
  std::unique_ptr<Sweep> sweep_;
  std::optional<Verification> verification_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_REPLIER_H_
