#include "agent/node/plant.h"

#include <gmock/gmock.h>

namespace nashd {
namespace {

using ::testing::ElementsAre;

local::Announced Given(const Action& action) {
  local::Announced given;
  given.mutable_action()->Add(action.begin(), action.end());
  return given;
}

ActionSet Box(double min) { return {{min, min, min}, {9, 9, 9}}; }

TEST(Plant, FirstTakesWhicheverUsesLessOfEachComponent) {
  Plant plant;
  plant.NoteTaken(Given({5, 5, 5}));
  plant.Aim(Given({2, 2, 2}), 0, {1, -1, 0});
  const local::Announced interim = plant.Interim(Given({0, 0, 0})).value();
  EXPECT_THAT(interim.action(), ElementsAre(2, 5, 2));
  EXPECT_THAT(plant.Ceiling(true), ElementsAre(5, 2, 5));
  plant.NoteTaken(interim);
  EXPECT_FALSE(plant.Interim(Given({0, 0, 0})));
  EXPECT_TRUE(plant.WouldRise());
  plant.NoteTaken(plant.Final().value());
  EXPECT_FALSE(plant.Final());
}

local::Announced WithCar(const Action& action, const Action& car) {
  local::Announced given = Given(action);
  local::PartValues& part = *given.add_parts();
  part.set_name("car");
  part.mutable_values()->Add(car.begin(), car.end());
  return given;
}

TEST(Plant, TakesEachStepsPartsFromOnePlanAndIsDueNewPartsOfTheSameNet) {
  Plant plant;
  plant.NoteTaken(WithCar({5, 1, 5}, {4, 0, 4}));
  plant.Aim(WithCar({2, 6, 5}, {1, 7, 3}), 0, {1, 1, 1});
  const local::Announced interim =
      plant.Interim(WithCar({0, 0, 0}, {0, 0, 0})).value();
  EXPECT_THAT(interim.action(), ElementsAre(2, 1, 5));
  EXPECT_THAT(interim.parts(0).values(), ElementsAre(1, 0, 3));
  plant.NoteTaken(plant.Final().value());
  EXPECT_FALSE(plant.Final());
  plant.Aim(WithCar({2, 6, 5}, {2, 6, 3}), 0, {1, 1, 1});
  EXPECT_THAT(plant.Final().value().parts(0).values(), ElementsAre(2, 6, 3));
}

TEST(Plant, MayHoldWhatAFailedAttemptGaveIt) {
  Plant plant;
  plant.NoteTaken(Given({1, 1, 1}));
  plant.NoteAttempt(Given({8, 1, 1}));
  plant.Aim(Given({1, 1, 1}), 0, {1, 1, 1});
  EXPECT_THAT(plant.Ceiling(false), ElementsAre(8, 1, 1));
  EXPECT_TRUE(plant.Interim(Given({0, 0, 0})));
  EXPECT_TRUE(plant.Final());
}

TEST(Plant, ThatIsUnknownMustConfirmItsLeastWhateverItWasOffered) {
  Plant plant;
  plant.Connect(1);
  plant.Aim(Given({7, 7, 7}), 0, {1, 1, 0});
  const local::Announced off = plant.Interim(Given({0, 0, 0})).value(),
                         least = plant.Interim(Given({6, 6, 6})).value();
  EXPECT_THAT(off.action(), ElementsAre(0, 0, 7));
  EXPECT_THAT(least.action(), ElementsAre(6, 6, 7));
  EXPECT_FALSE(plant.MayRaise(off, Box(0)));
  EXPECT_TRUE(plant.MayRaise(off, Box(-4)));
  EXPECT_TRUE(plant.MayRaise(least, Box(6)));
  plant.NoteAttempt(off);
  EXPECT_THAT(plant.Ceiling(true), testing::IsEmpty());
  EXPECT_THAT(plant.Most(Box(0)), ElementsAre(9, 9, 7));
  plant.NoteTaken(off);
  EXPECT_FALSE(plant.Interim(Given({0, 0, 0})));
}

TEST(Plant, BehindANewProgramIsDueTheResult) {
  Plant plant;
  plant.Connect(0);
  plant.Aim(Given({7, 7, 7}), 0, {1, 1, 1});
  plant.NoteTaken(plant.Final().value());
  for (const uint32_t program : {1, 3}) {
    EXPECT_FALSE(plant.Final());
    plant.Connect(program);
    EXPECT_EQ(plant.is_known(), program == 3);
    plant.NoteTaken(plant.Final().value());
  }
}

}  // namespace
}  // namespace nashd
