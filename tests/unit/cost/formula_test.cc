#include "agent/cost/formula.h"

#include <gmock/gmock.h>

#include <cmath>

namespace nashd {
namespace {

double AtThree(const std::string& text) {
  const auto formula = Formula::Parse(text);
  EXPECT_EQ(formula.status(), absl::OkStatus());
  if (!formula.ok()) return 0;
  for (size_t k = 0; k < (*formula)->variables().size(); ++k)
    (*formula)->Set(k, 3);
  return (*formula)->Evaluate();
}

TEST(Formula, FollowsTheRulesOfArithmetic) {
  const std::vector<std::pair<std::string, double>> cases = {
      {"-x^2", -9},        {"2^x^2", 512},
      {"x**2", 9},         {"2^-1*x", 1.5},
      {"x - -1", 4},       {"2*-x", -6},
      {"1e1/x/2", 5. / 3}, {"LOG(Exp(x))", 3},
      {"max(0,5*x)", 15},  {"min(x, 2, 7)", 2},
      {"Zürich² − 1", 8},  {".5*x", 1.5},
      {"1 - x^2", -8},     {"-(x - 1)^2", -4},
      {"2*-x^2", -18},     {"+x", 3}};
  for (const auto& [text, value] : cases)
    EXPECT_DOUBLE_EQ(AtThree(text), value) << text;
}

TEST(Formula, DoesNotHideAnUndefinedValue) {
  EXPECT_TRUE(std::isnan(AtThree("max(1, sqrt(-x))")));
  EXPECT_TRUE(std::isnan(AtThree("min(log(-x), 1)")));
}

TEST(Formula, NamesMistakes) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"0,5*x", "decimal comma"},
      {"max(x, 0,5)", "decimal comma"},
      {"x = 5", "'='"},
      {"2x", "operator is missing"},
      {"(x", "')' is missing"},
      {"x)", "closes nothing"},
      {"ln(x)", "log (natural)"},
      {"x +", "value is due"},
      {"", "value is due"},
      {"x > 1 ? 2 : 3", "'>'"},
      {"1e999", "number"},
      {std::string(30'000, '(') + "x" + std::string(30'000, ')'), "limit"}};
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(MessageOf(Formula::Parse(text).status()),
                testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace nashd
