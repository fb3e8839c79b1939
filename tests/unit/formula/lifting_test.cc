#include "agent/formula/lifting.h"

#include <gmock/gmock.h>

#include "agent/formula/formula.h"
#include "agent/formula/statement.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

// Over x, four components from -3 to 5. `total` is x plus `other`.
struct SmallCost {
  static constexpr int kSize = 4;

  explicit SmallCost(const std::string& text) {
    statement.syntax = Syntax::Parse(text).value();
    statement.program = Program::Compile(statement.syntax, Names()).value();
    for (const std::string& name : statement.syntax.names) {
      Statement::Input& input = statement.inputs.emplace_back();
      if (name != "other") input.own = kSize;
      if (name != "x") input.first_other = 0;
    }
  }

  Dictionary Names() const {
    return [this](int index) -> Meaning {
      const std::string& name = statement.syntax.names[index];
      if (name == "w") return {kSize, Pace::kNever, {2, 0, -1, 0.5}};
      return {kSize, name == "other" ? Pace::kPerRequest : Pace::kPerAction};
    };
  }

  absl::StatusOr<Lifted> Lift(const std::vector<double>& others) const {
    return statement.Over({.plan_size = kSize,
                           .variables = std::vector<Lifted::Variable>(kSize),
                           .low = std::vector(kSize, -3.0),
                           .high = std::vector(kSize, 5.0)},
                          others);
  }

  double Evaluate(const std::vector<double>& x,
                  const std::vector<double>& others) const {
    Formula formula = Formula::Compile(statement.syntax, Names()).value();
    for (int index = 0; index < std::ssize(statement.syntax.names); ++index) {
      const std::string& name = statement.syntax.names[index];
      for (int k = 0; k < kSize && name != "w"; ++k)
        formula.Input(index)[k] =
            (name == "other" ? 0 : x[k]) + (name == "x" ? 0 : others[k]);
    }
    formula.BeginRequest();
    return formula.Evaluate();
  }

  Statement statement;
};

std::vector<double> PointInBox(Random& random) {
  std::vector<double> point(SmallCost::kSize);
  for (double& value : point) value = 8 * random.Uniform() - 3;
  return point;
}

// Any formula of the language, convex or not, for each component.
std::string AnyFormula(int depth, Random& random) {
  const std::vector<std::string> leaves = {
      "x", "x", "w", "total", "other", "(x - 1)", "(w + 2)"};
  const std::vector<std::string> forms = {
      "(A + B)",         "(A - B)",
      "(A*B)",           "(-A)",
      "(A/2)",           "(A^2)",
      "abs(A)",          "max(A, B)",
      "min(A, B)",       "max(A, 0)",
      "cumsum(A)",       "lag(A, 1)",
      "decay(A, 0.5)",   "decay(A, w)",
      "(A + max(B))",    "(A + mean(B))",
      "if(w > 0, A, B)", "if(A > 0, 2*A, A)",
      "if(A < B, A, B)", "(A - min(B))"};
  if (depth == 0) return leaves[random.Below(static_cast<int>(leaves.size()))];
  const std::string& form = forms[random.Below(static_cast<int>(forms.size()))];
  const std::string a = AnyFormula(depth - 1, random),
                    b = AnyFormula(random.Below(depth), random);
  std::string text;
  for (const char c : form)
    text += c == 'A' ? a : c == 'B' ? b : std::string(1, c);
  return text;
}

TEST(Lifting, WhateverIsReadIsTheFormulaAndIsConvex) {
  constexpr int kFormulas = 3000;
  int read = 0;
  for (int seed = 0; seed < kFormulas; ++seed) {
    Random random(seed);
    const std::string text = "sum(" + AnyFormula(1 + seed % 3, random) + ")";
    const SmallCost cost(text);
    const std::vector<double> others = PointInBox(random);
    const absl::StatusOr<Lifted> lifted = cost.Lift(others);
    ASSERT_EQ(lifted.ok(), cost.Lift(std::vector(SmallCost::kSize, 1.0)).ok())
        << text;
    if (!lifted.ok()) continue;
    ++read;
    std::vector<double> a = PointInBox(random);
    const std::vector<double> b = PointInBox(random),
                              values = lifted->ValuesAt(a);
    const double at_a = cost.Evaluate(a, others),
                 rounding = 1e-11 * (1 + std::abs(at_a));
    ASSERT_NEAR(lifted->CostAt(values), at_a, rounding) << text;
    for (int j = 0; j < lifted->size(); ++j) {
      ASSERT_GE(values[j], lifted->low[j] - 1e-12) << text;
      ASSERT_LE(values[j], lifted->high[j] + 1e-12) << text;
    }
    for (int k = 0; k < SmallCost::kSize; ++k) a[k] = (a[k] + b[k]) / 2;
    ASSERT_LE(cost.Evaluate(a, others),
              (at_a + cost.Evaluate(b, others)) / 2 + rounding)
        << text;
  }
  EXPECT_GT(read, kFormulas / 4);
  EXPECT_LT(read, 3 * kFormulas / 4);
}

TEST(Lifting, ReadsWhatUsersWrite) {
  for (const char* text :
       {"sum(max(w*x, 0.1*x))", "sum(if(x > 0, 0.3*x, 0.1*x))",
        "sum((w + 0.1*total)*(2 + x))", "-sum(x*(10 - total))",
        "sum(max(0, abs(decay(x, 0.9)) - 1)^2)", "(sum(x) - 3)^2",
        "sum(min(x - 1, 0)^2)", "max(abs(diff(x)))", "sum(exp(other)*x)",
        "sum(2*x^2 - x*total)"})
    EXPECT_EQ(SmallCost(text).Lift({1, 2, 3, 4}).status(), absl::OkStatus())
        << text;
}

TEST(Lifting, QuotesThePieceThatPreventsReading) {
  const auto why = [](const std::string& piece) {
    return MessageOf(SmallCost("sum(w*x) + 0*mean(x) + " + piece)
                         .Lift({1, 2, 3, 4})
                         .status());
  };
  EXPECT_THAT(why("sum(sqrt(x))"), HasSubstr("sqrt(x)"));
  EXPECT_THAT(why("-sum(x^2)"),
              HasSubstr("x^2)\" (character 30): this square"));
  EXPECT_THAT(why("sum(min(x, 1))"), HasSubstr("makes the cost concave"));
  EXPECT_THAT(why("sum(max(total, 1))"),
              HasSubstr("other players move this kink"));
  EXPECT_THAT(why("sum(other*abs(x))"), HasSubstr("other players change"));
  EXPECT_THAT(why("sum(if(x > 0, 1, 0))"), HasSubstr("jump"));
  EXPECT_THAT(why("x[1]*x[2]"), HasSubstr("no square"));
}

TEST(Lifting, KeepsRunningTotalsSparse) {
  const Lifted lifted =
      SmallCost("sum(cumsum(x)^2 + decay(x, 0.5)^2)").Lift({}).value();
  for (const Lifted::Variable& variable : lifted.variables) {
    for (const Affine& piece : variable.pieces)
      EXPECT_LE(piece.terms.size(), 2);
  }
  EXPECT_FALSE(lifted.is_coupled);
}

TEST(Formulas, ShiftAndDecay) {
  const auto at = [](const std::string& text) {
    return SmallCost(text).Evaluate({1, 2, 4, 8}, {});
  };
  EXPECT_EQ(at("lag(x, 1)[1]"), 0);
  EXPECT_EQ(at("lag(x, 1)[4]"), 4);
  EXPECT_EQ(at("sum(lag(x, 0))"), 15);
  EXPECT_EQ(at("sum(lag(x, 1e30))"), 0);
  EXPECT_EQ(at("decay(x, 0.5)[3]"), 5.25);
  EXPECT_EQ(at("decay(x, w)[3]"), 2);
}

}  // namespace
}  // namespace nashd
