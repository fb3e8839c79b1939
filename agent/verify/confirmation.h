#ifndef AGENT_VERIFY_CONFIRMATION_H_
#define AGENT_VERIFY_CONFIRMATION_H_

#include <optional>

#include "agent/source/formula/formula_source.h"
#include "agent/verify/inquiry.h"

namespace nashd {

// The inquiry into a cost that is read. The program gives the best plan, and
// its dual the bound. That counts only if the formula, evaluated at both plans,
// comes to what the program says.
class Confirmation : public Inquiry {
 public:
  // `source` must face the options' profile, and outlive this object.
  Confirmation(const Seat& seat, Action plan, const Options& options,
               const FormulaSource& source, Noise& noise)
      : Inquiry(seat, std::move(plan), options, noise), source_(source) {}

  Result result() const override;

 private:
  Task<> Run() override;

  const FormulaSource& source_;
  std::optional<FormulaSource::Appraisal> appraisal_;
  bool is_confirmed_ = false;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_CONFIRMATION_H_
