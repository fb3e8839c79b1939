#ifndef EXAMPLES_COMFORT_FMU_HOUSE_H_
#define EXAMPLES_COMFORT_FMU_HOUSE_H_

// A house of two masses, its air and its walls, with a cooler. This stands in
// for what Modelica or Simulink would export.

#include <stdlib.h>

// The value references of modelDescription.xml.
enum { kPower, kOutdoors, kCapacity, kLeak, kAir, kWalls, kVariables };

static double* NewHouse(void) {
  double* house = calloc(kVariables, sizeof(double));
  house[kCapacity] = 4;
  house[kLeak] = 0.4;
  house[kAir] = house[kWalls] = 23;
  return house;
}

// One step of Euler's method.
static void StepHouse(double* house, double seconds) {
  const double hours = seconds / 3600;
  const double from_walls = 0.8 * (house[kWalls] - house[kAir]);
  const double from_outdoors = house[kLeak] * (house[kOutdoors] - house[kAir]);
  house[kAir] += hours * (from_outdoors + from_walls - 3 * house[kPower]) /
                 house[kCapacity];
  house[kWalls] -= hours * from_walls / 15;
}

#endif  // EXAMPLES_COMFORT_FMU_HOUSE_H_
