#ifndef AGENT_FORMULA_FORM_H_
#define AGENT_FORMULA_FORM_H_

#include <cmath>
#include <map>
#include <vector>

#include "agent/formula/lifted.h"

namespace nashd {

// One number of a formula, as a function of a Lifted's variables.
struct Form {
  static Form Constant(double value, bool varies = false) {
    return {.linear = {.constant = value}, .offset_varies = varies};
  }
  // Nothing can be made of it. `why` must be a literal.
  static Form Unreadable(const char* why, size_t place) {
    return {.obstacle = why, .place = place};
  }

  // Whether no plan changes it, whatever the others do.
  bool is_constant() const {
    return linear.terms.empty() && squares.empty() && !slope_varies &&
           !obstacle;
  }
  bool varies() const { return offset_varies || slope_varies; }

  Affine linear;
  Terms squares;
  // It lies between these, and maybe nearer together.
  double low = -HUGE_VAL, high = HUGE_VAL;
  // Whether other players change its constant, and its terms' weights.
  bool offset_varies = false, slope_varies = false;
  const char* obstacle = nullptr;
  // Of that, or else of one of its squares.
  size_t place = 0;
  // It has an obstacle, but is known to be 1 where `linear` is above 0, and 0
  // where that is below.
  bool is_test = false;
};

// a + factor * b
Form Plus(const Form& a, double factor, const Form& b);
inline Form Times(double factor, const Form& a) {
  return Plus(Form::Constant(0), factor, a);
}

// The operations that are not linear, by the rules of disciplined convex
// programming (Grant, Boyd and Ye, 2006). Where none applies, the result has an
// obstacle.
class FormAlgebra {
 public:
  // It adds variables to `lifted`, which must outlive it.
  explicit FormAlgebra(Lifted& lifted) : lifted_(lifted) {}

  // Of the operations that follow.
  void set_place(size_t place) { place_ = place; }

  Form Product(const Form& a, const Form& b);
  Form Power(const Form& base, const Form& exponent);
  Form Largest(std::vector<Form> forms);
  Form Least(std::vector<Form> forms);
  Form Abs(const Form& a);
  // Whether `a` is above `b`.
  Form Test(const Form& a, const Form& b) const;
  Form Choice(const Form& test, const Form& a, const Form& b);
  // The same with one term at most where that can be done, so that what is
  // built on it stays sparse.
  Form Condensed(Form form);

 private:
  Form Refuse(const char* why) const { return Form::Unreadable(why, place_); }
  // Whether it has no squares, and all its bent variables have this sign.
  bool Bends(const Form& form, double sign) const;
  bool IsAffine(const Form& form) const {
    return Bends(form, 1) && Bends(form, -1);
  }
  std::pair<double, double> RangeOf(const Form& form) const;
  Form Scaled(const Form& factor, const Form& form) const;
  // A new variable: the largest of these, none of which is concave.
  Form Define(const std::vector<Form>& pieces);
  Form LargerOf(const Form& a, const Form& b);

  Lifted& lifted_;
  size_t place_ = 0;
  // What is written twice must get one variable, or it would not cancel.
  std::map<Terms, Affine> condensed_;
};

}  // namespace nashd

#endif  // AGENT_FORMULA_FORM_H_
