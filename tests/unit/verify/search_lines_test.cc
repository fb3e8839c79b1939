#include "agent/verify/search_lines.h"

#include <gtest/gtest.h>

namespace nashd {
namespace {

TEST(DiagonalLines, AreEachGivenOnce) {
  const Action center = {1, -2, 0.5, 0.5};
  ActionSet set{Action(4, -5), Action(4, 5)};
  EXPECT_EQ(DiagonalLines(set, center, Scale(center)).size(), 3U);
  set.sum = 0;
  EXPECT_EQ(DiagonalLines(set, center, Scale(center)).size(), 1U);
  set.max[0] = 9;
  EXPECT_EQ(DiagonalLines(set, center, Scale(center)).size(), 2U);
}

}  // namespace
}  // namespace nashd
