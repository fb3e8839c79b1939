#include "agent/formula/form.h"

#include <algorithm>
#include <optional>

namespace nashd {
namespace {

// Weights that agree this closely differ by rounding alone.
constexpr double kSameWeight = 1e-14;

bool AreAlike(double a, double b) {
  return std::abs(a - b) <= kSameWeight * std::abs(a);
}

// The factor that makes `a` of `b`, if any does. `b` must have a term.
std::optional<double> RatioOf(const Terms& a, const Terms& b) {
  if (a.empty()) return 0;
  const double ratio = a[0].second / b[0].second;
  const bool fits = std::ranges::equal(a, b, [&](const auto& x, const auto& y) {
    return x.first == y.first && AreAlike(x.second, ratio * y.second);
  });
  return fits ? std::optional(ratio) : std::nullopt;
}

Form Blocked(const Form& by) { return Form::Unreadable(by.obstacle, by.place); }

bool IsMultipleOfOne(const Form& form) {
  return form.linear.terms.size() == 1 && form.linear.constant == 0;
}

}  // namespace

Form Plus(const Form& a, double factor, const Form& b) {
  if (a.obstacle || b.obstacle) return Blocked(a.obstacle ? a : b);
  const auto range = [](const Form& form) {
    return form.is_constant()
               ? std::pair(form.linear.constant, form.linear.constant)
               : std::pair(form.low, form.high);
  };
  auto [low, high] = range(a);
  if (const auto [from, to] = range(b); factor != 0) {
    low += factor * (factor > 0 ? from : to);
    high += factor * (factor > 0 ? to : from);
  }
  return {Plus(a.linear, factor, b.linear),
          Plus(a.squares, factor, b.squares),
          low,
          high,
          a.offset_varies || b.offset_varies,
          a.slope_varies || b.slope_varies,
          nullptr,
          a.squares.empty() || (factor < 0 && !b.squares.empty()) ? b.place
                                                                  : a.place};
}

bool FormAlgebra::Bends(const Form& form, double sign) const {
  return form.squares.empty() &&
         std::ranges::all_of(form.linear.terms, [&](const auto& term) {
           return !lifted_.variables[term.first].is_bent ||
                  sign * term.second > 0;
         });
}

std::pair<double, double> FormAlgebra::RangeOf(const Form& form) const {
  const auto [low, high] = form.linear.RangeOver(lifted_.low, lifted_.high);
  return {std::max(low, form.low), std::min(high, form.high)};
}

Form FormAlgebra::Define(const std::vector<Form>& pieces) {
  Lifted::Variable variable{
      .is_bent = pieces.size() > 1 || !IsAffine(pieces[0]), .place = place_};
  double low = -HUGE_VAL;
  for (const Form& piece : pieces) {
    variable.pieces.push_back(piece.linear);
    low = std::max(low, RangeOf(piece).first);
  }
  const int index = lifted_.Add(std::move(variable));
  lifted_.low[index] = std::min(low, lifted_.high[index]);
  return {.linear = {{{index, 1}}}};
}

Form FormAlgebra::Condensed(Form form) {
  const double sign = Bends(form, 1) ? 1 : -1;
  if (form.obstacle || form.linear.terms.size() < 2 || form.slope_varies ||
      !Bends(form, sign))
    return form;
  // The constant stays outside, since it may vary.
  const Form inner{.linear = Times(sign, Affine{form.linear.terms})};
  Affine& variable = condensed_[inner.linear.terms];
  if (variable.terms.empty()) variable = Define({inner}).linear;
  form.linear.terms = Times(sign, variable).terms;
  return form;
}

Form FormAlgebra::Scaled(const Form& factor, const Form& form) const {
  if (factor.offset_varies && !IsAffine(form))
    return Refuse("the other players change the height of a kink or a square");
  Form product = Times(factor.linear.constant, form);
  product.offset_varies |= factor.offset_varies;
  product.slope_varies |= factor.offset_varies && !form.is_constant();
  return product;
}

Form FormAlgebra::Product(const Form& a, const Form& b) {
  if (a.obstacle || b.obstacle) return Blocked(a.obstacle ? a : b);
  if (a.is_constant()) return Scaled(a, b);
  if (b.is_constant()) return Scaled(b, a);
  const std::optional<double> ratio =
      a.slope_varies || b.slope_varies || !IsAffine(a) || !IsAffine(b)
          ? std::nullopt
          : RatioOf(b.linear.terms, a.linear.terms);
  if (!ratio) return Refuse("this product is no square of a linear formula");
  const Terms shared = Condensed(a).linear.terms;
  const auto [index, weight] = shared[0];
  const double of_a = a.linear.constant, of_b = b.linear.constant;
  const bool varies = a.offset_varies || b.offset_varies;
  return {.linear = {Times(of_b + *ratio * of_a, Affine{shared}).terms,
                     of_a * of_b},
          .squares = {{index, *ratio * weight * weight}},
          .offset_varies = varies,
          .slope_varies = varies,
          .place = place_};
}

Form FormAlgebra::Power(const Form& base, const Form& exponent) {
  if (base.obstacle) return Blocked(base);
  const double power = exponent.linear.constant;
  if (!exponent.is_constant() || exponent.varies() ||
      (power != 1 && power != 2))
    return Refuse("of powers, only squares can be read");
  if (power == 1) return base;
  if (IsAffine(base)) return Product(base, base);
  const double sign = Bends(base, 1) ? 1 : -1;
  const Form size = Times(sign, base);
  if (!Bends(size, 1) || base.varies() || RangeOf(size).first < 0)
    return Refuse("what is squared must be linear, or like max(0, ...)");
  const auto [index, weight] =
      (IsMultipleOfOne(size) ? size : Define({size})).linear.terms[0];
  return {.squares = {{index, weight * weight}}, .place = place_};
}

Form FormAlgebra::LargerOf(const Form& a, const Form& b) {
  const Form excess = Plus(b, -1, a);
  const auto [least, most] = RangeOf(excess);
  if (most <= 0) return a;
  if (least >= 0) return b;
  // As `a` plus what `b` exceeds it by, which takes a row less. With any other
  // `a`, a steep penalty would round away the rest of the slopes.
  const bool is_plain = a.is_constant() || (IsMultipleOfOne(a) && IsAffine(a) &&
                                            IsMultipleOfOne(excess));
  if (!is_plain) return Define({a, b});
  Form larger = Plus(a, 1, Define({Form::Constant(0), excess}));
  larger.low = std::max(RangeOf(a).first, RangeOf(b).first);
  return larger;
}

Form FormAlgebra::Largest(std::vector<Form> forms) {
  for (const Form& form : forms) {
    if (form.obstacle) return Blocked(form);
    if (form.varies()) return Refuse("the other players move this kink");
    if (!form.squares.empty())
      return Refuse("a square inside a kink cannot be read");
    if (!std::isfinite(form.linear.constant))
      return Refuse("a number is undefined");
  }
  // What never exceeds the highest floor plays no part.
  std::ranges::swap(forms[0],
                    *std::ranges::max_element(forms, {}, [&](const Form& form) {
                      return RangeOf(form).first;
                    }));
  const double floor = RangeOf(forms[0]).first;
  forms.erase(std::remove_if(forms.begin() + 1, forms.end(),
                             [&](const Form& form) {
                               return RangeOf(form).second <= floor;
                             }),
              forms.end());
  if (forms.size() == 1) return forms[0];
  if (!std::ranges::all_of(forms,
                           [&](const Form& form) { return Bends(form, 1); }))
    return Refuse("this has kinks of both kinds inside each other");
  if (forms.size() > 2) return Define(forms);
  return forms[1].is_constant() ? LargerOf(forms[1], forms[0])
                                : LargerOf(forms[0], forms[1]);
}

Form FormAlgebra::Least(std::vector<Form> forms) {
  for (Form& form : forms) form = Times(-1, form);
  return Times(-1, Largest(std::move(forms)));
}

Form FormAlgebra::Abs(const Form& a) {
  Form size = Largest({a, Times(-1, a)});
  size.low = 0;
  return size;
}

Form FormAlgebra::Test(const Form& a, const Form& b) const {
  Form test = Plus(a, -1, b);
  if (test.obstacle) return test;
  test.is_test = IsAffine(test) && !test.varies() && !test.linear.terms.empty();
  test.obstacle = "this comparison can make the cost jump";
  test.place = place_;
  return test;
}

Form FormAlgebra::Choice(const Form& test, const Form& a, const Form& b) {
  if (test.is_constant() && !test.varies() && !std::isnan(test.linear.constant))
    return test.linear.constant != 0 ? a : b;
  const Form jump = Plus(a, -1, b);
  if (jump.obstacle) return jump;
  // Branches that meet where the test turns are a kink.
  const std::optional<double> ratio =
      test.is_test && jump.squares.empty()
          ? RatioOf(jump.linear.terms, test.linear.terms)
          : std::nullopt;
  if (!ratio || !AreAlike(jump.linear.constant, *ratio * test.linear.constant))
    return Refuse("this choice can make the cost jump");
  return *ratio >= 0 ? Largest({a, b}) : Least({a, b});
}

}  // namespace nashd
