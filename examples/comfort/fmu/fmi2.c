// The house under FMI 2, with only the functions that a plain co-simulation
// calls.

#include "house.h"

void* fmi2Instantiate(const char* name, int kind, const char* guid,
                      const char* resources, const void* callbacks, int visible,
                      int logs) {
  return NewHouse();
}
int fmi2SetupExperiment(double* house, int has_tolerance, double tolerance,
                        double start, int has_stop, double stop) {
  return 0;
}
int fmi2EnterInitializationMode(double* house) { return 0; }
int fmi2ExitInitializationMode(double* house) { return 0; }
int fmi2SetReal(double* house, const unsigned* references, size_t count,
                const double* values) {
  for (size_t k = 0; k < count; ++k) house[references[k]] = values[k];
  return 0;
}
int fmi2GetReal(double* house, const unsigned* references, size_t count,
                double* values) {
  for (size_t k = 0; k < count; ++k) values[k] = house[references[k]];
  return 0;
}
int fmi2DoStep(double* house, double time, double step, int is_final) {
  StepHouse(house, step);
  return 0;
}
int fmi2Terminate(double* house) { return 0; }
void fmi2FreeInstance(double* house) { free(house); }
