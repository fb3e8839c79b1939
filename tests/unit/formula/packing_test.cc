#include "agent/formula/packing.h"

#include <gtest/gtest.h>

#include "agent/formula/formula.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

constexpr int kSize = 6;

// Of kSize components, or of one.
std::string RandomFormula(int depth, Random& random) {
  if (depth == 0)
    return std::array{"x", "others", "data", "2"}[random.Below(4)];
  const std::string a = RandomFormula(depth - 1, random),
                    b = RandomFormula(random.Below(depth), random);
  return std::array{"(" + a + " + " + b + ")",
                    "sin(" + a + " * " + b + ")",
                    "(cumsum(" + a + " + data)[2] - " + b + ")",
                    "mean(diff((" + a + " * data)[2:5])) * " + b,
                    "if(" + a + " < " + b + " < 1, " + b + ", x)",
                    "max(" + a + ", " + b + ", others)"}[random.Below(6)];
}

Dictionary NamesIn(const Syntax& syntax) {
  return [&syntax](int name) {
    if (syntax.names[name] == "data")
      return Meaning{kSize, Pace::kNever, {1, -2, 3, 0.5, 4, -1}};
    return Meaning{kSize, syntax.names[name] == "x" ? Pace::kPerAction
                                                    : Pace::kPerRequest};
  };
}

TEST(Packing, ChangesNoResultOfAnyRequestOrAction) {
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const Syntax syntax = Syntax::Parse(RandomFormula(5, random)).value();
    Program plain = Program::Compile(syntax, NamesIn(syntax)).value();
    Formula packed = Formula::CompileVector(syntax, NamesIn(syntax)).value();
    const auto draw = [&](Pace pace) {
      for (int name = 0; name < std::ssize(plain.names); ++name) {
        for (int k = 0; k < kSize && plain.names[name].pace == pace; ++k)
          packed.Input(name)[k] = plain.numbers[plain.names[name].offset + k] =
              random.Normal();
      }
    };
    for (int turn = 0; turn < 6; ++turn) {
      if (turn % 3 == 0) {
        draw(Pace::kPerRequest);
        packed.BeginRequest();
      }
      draw(Pace::kPerAction);
      packed.Evaluate();
      for (const Program::Step& step : plain.steps)
        CarryOut(step, plain.numbers.data());
      ASSERT_TRUE(std::ranges::equal(
          packed.Result(),
          std::span(plain.numbers)
              .subspan(plain.result.offset, plain.result.size)))
          << syntax.text;
    }
  }
}

TEST(Packing, KeepsALongSumAsSmallAsAShortOne) {
  const auto size_with = [](int terms) {
    std::string text = "x";
    for (int k = 0; k < terms; ++k) text += " + sin(x - data)*x";
    const Syntax syntax = Syntax::Parse(text).value();
    return Packed(Program::Compile(syntax, NamesIn(syntax)).value())
        .numbers.size();
  };
  EXPECT_EQ(size_with(100), size_with(2));
}

}  // namespace
}  // namespace nashd
