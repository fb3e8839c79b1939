// The house under FMI 3, with only the functions that a plain co-simulation
// calls.

#include <stdbool.h>

#include "house.h"

void* fmi3InstantiateCoSimulation(const char* name, const char* token,
                                  const char* resources, bool visible,
                                  bool logs, bool has_events,
                                  bool may_return_early,
                                  const unsigned* required, size_t count,
                                  void* environment, void* log, void* update) {
  return NewHouse();
}
int fmi3EnterInitializationMode(double* house, bool has_tolerance,
                                double tolerance, double start, bool has_stop,
                                double stop) {
  return 0;
}
int fmi3ExitInitializationMode(double* house) { return 0; }
int fmi3SetFloat64(double* house, const unsigned* references, size_t count,
                   const double* values, size_t size) {
  for (size_t k = 0; k < count; ++k) house[references[k]] = values[k];
  return 0;
}
int fmi3GetFloat64(double* house, const unsigned* references, size_t count,
                   double* values, size_t size) {
  for (size_t k = 0; k < count; ++k) values[k] = house[references[k]];
  return 0;
}
int fmi3DoStep(double* house, double time, double step, bool is_final,
               bool* has_event, bool* wants_end, bool* is_early,
               double* reached) {
  StepHouse(house, step);
  *has_event = *wants_end = *is_early = false;
  *reached = time + step;
  return 0;
}
int fmi3Terminate(double* house) { return 0; }
void fmi3FreeInstance(double* house) { free(house); }
