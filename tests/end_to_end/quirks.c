// The example's house with the quirks of real exports. Its FMU's resource
// "quirk" names one, which shows when the cooler draws more than 2 kW.

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define fmi2Instantiate Instantiate2
#define fmi2DoStep DoStep2
#define fmi2Terminate Terminate2
#define fmi3InstantiateCoSimulation Instantiate3
#define fmi3DoStep DoStep3
#include SOURCE
#undef fmi2Instantiate
#undef fmi2DoStep
#undef fmi2Terminate
#undef fmi3InstantiateCoSimulation
#undef fmi3DoStep

static char quirk[32];
static int instances;

static int Is(const char* name) { return strcmp(quirk, name) == 0; }

static void* Begin(const char* resources, const char* separator) {
  char path[4096];
  snprintf(path, sizeof(path), "%s%squirk", resources, separator);
  FILE* file = fopen(path, "r");
  if (file == NULL || fscanf(file, "%31s", quirk) != 1 || ++instances > 1)
    return NULL;
  return NewHouse();
}

static int Step(double* house, double time, double step) {
  FILE* log = getenv("STEP_LOG") ? fopen(getenv("STEP_LOG"), "a") : NULL;
  if (log != NULL) {
    fprintf(log, "%d %d %g %g\n", getppid(), getpid(), time, step);
    fclose(log);
  }
  if (house[kPower] > 2) {
    if (Is("crash")) abort();
    if (Is("exit")) exit(0);
    if (Is("hang")) sleep(600);
    if (Is("error")) return printf("the compressor has stalled\n") ? 3 : 0;
  }
  if (Is("chatter")) {
    printf("{\"outputs\": [1]} 42\n");
    fclose(fopen("result.mat", "w"));
  }
  if (Is("unstable") && step > 2000) house[kAir] = -4e15;
  if (Is("noise")) house[kAir] += 1e-6 * getpid();
  StepHouse(house, step);
  return 0;
}

void* fmi2Instantiate(const char* name, int kind, const char* guid,
                      const char* uri) {
  char path[4096] = "";
  if (strncmp(uri, "file:///", 8) != 0 || strchr(uri, ' ')) return NULL;
  for (unsigned from = 7, to = 0, code; uri[from] != 0; ++from, ++to) {
    path[to] = uri[from];
    if (sscanf(uri + from, "%%%2x", &code) == 1) path[to] = code, from += 2;
  }
  return Begin(path, "/");
}
void* fmi3InstantiateCoSimulation(const char* name, const char* token,
                                  const char* path) {
  return Begin(path, "");
}
int fmi2DoStep(double* house, double time, double step) {
  return Step(house, time, step);
}
int fmi3DoStep(double* house, double time, double step) {
  return Step(house, time, step);
}
int fmi2Terminate(double* house) {
  if (Is("chatter")) abort();
  return 0;
}

// The leak, as a whole number.
int fmi2SetInteger(double* house, const unsigned* reference, size_t count,
                   const int* value) {
  house[*reference] = *value;
  return 0;
}
int fmi3SetInt32(double* house, const unsigned* reference, size_t count,
                 const int* value) {
  return fmi2SetInteger(house, reference, count, value);
}
