#ifndef AGENT_SEEK_PLANNER_H_
#define AGENT_SEEK_PLANNER_H_

#include <optional>
#include <string>
#include <vector>

#include "agent/seek/chair.h"
#include "agent/seek/plan.h"

namespace nashd {

// Finds, for the chair of `best-reply`, where the players' programs are in
// equilibrium. It asks questions that cost no measurements. In a crowd,
// readings stand in for the profile.
class Planner {
 public:
  virtual ~Planner() = default;

  // `reports` answer `sweep`, and are complete.
  virtual void PlanAfter(const v1::Directive& sweep, Reports reports) = 0;
  // Plans instead for the nearest actions that meet the shared limits and all
  // players' own constraints, or else for those that exceed the limits least.
  virtual void PlanNearest(const Profile& profile) = 0;

  // Gives `directive` the task and the question that are due.
  virtual void Ask(v1::Directive& directive) const = 0;
  virtual bool AreAnswers(Reports reports) const = 0;
  // They must be. Nothing while there is another question. Adds to the `trace`.
  virtual std::optional<Plan> Take(Reports answers,
                                   std::vector<std::string>& trace) = 0;
  // Adds what the players must know of that to whichever directive comes next.
  virtual void Acknowledge(v1::Directive& /*next*/) const {}
  // What is known of the others' effect no longer holds.
  virtual void Forget() {}

  virtual std::string Save() const = 0;
  // False if `saved` is malformed.
  virtual bool Load(const std::string& saved) = 0;
};

}  // namespace nashd

#endif  // AGENT_SEEK_PLANNER_H_
