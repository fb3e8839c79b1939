// The example's house with the quirks of real exports. Its FMU's resource
// "quirk" names one, which shows when the cooler draws more than 2 kW.

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define fmi2Instantiate Instantiate2
#define fmi2DoStep DoStep2
#define fmi2Terminate Terminate2
#define fmi3InstantiateCoSimulation Instantiate3
#define fmi3DoStep DoStep3
#define fmi3Terminate Terminate3
#define fmi2FreeInstance Free2
#define fmi3FreeInstance Free3
#include SOURCE
#undef fmi2Instantiate
#undef fmi2DoStep
#undef fmi2Terminate
#undef fmi3InstantiateCoSimulation
#undef fmi3DoStep
#undef fmi3Terminate
#undef fmi2FreeInstance
#undef fmi3FreeInstance

static char quirk[32];
static int instances;
static double last_time;
static bool is_configuring;
// Null unless logging is on.
static void (*log2_of_host)(void*, const char*, int, const char*, const char*,
                            ...);
static void (*log3_of_host)(void*, int, const char*, const char*);

static int Is(const char* name) { return strcmp(quirk, name) == 0; }

static void* Begin(const char* resources, const char* separator) {
  char path[4096];
  if (resources == NULL) return NewHouse();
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
    last_time = time + step / 2;
    if (Is("discard") || Is("end")) return 2;
    if (Is("fatal")) return 4;
    if (Is("log") && log2_of_host)
      log2_of_host(NULL, "house", 3, "", "#r0# is over ##%d", 2);
    if (Is("log") && log3_of_host)
      log3_of_host(NULL, 3, "", "power is over #2");
    if (Is("log")) return 3;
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
                      const char* uri, void** callbacks, int is_visible,
                      int logs) {
  if (logs) log2_of_host = callbacks[0];
  char path[4096] = "";
  if (strncmp(uri, "file:///", 8) != 0 || strchr(uri, ' ')) return NULL;
  for (unsigned from = 7, to = 0, code; uri[from] != 0; ++from, ++to) {
    path[to] = uri[from];
    if (sscanf(uri + from, "%%%2x", &code) == 1) path[to] = code, from += 2;
  }
  return Begin(path, "/");
}
void* fmi3InstantiateCoSimulation(const char* name, const char* token,
                                  const char* path, bool is_visible, bool logs,
                                  bool has_events, bool may_return_early,
                                  void* required, size_t count,
                                  void* environment, void* log) {
  if (logs) log3_of_host = log;
  return Begin(path, "");
}
int fmi2DoStep(double* house, double time, double step) {
  return Step(house, time, step);
}
int fmi2GetBooleanStatus(double* house, int kind, int* value) {
  *value = kind == 3 && Is("end");
  return 0;
}
int fmi2GetRealStatus(double* house, int kind, double* value) {
  *value = last_time;
  return kind == 2 ? 0 : 2;
}
int fmi3DoStep(double* house, double time, double step, bool is_final,
               bool* has_event, bool* wants_end, bool* is_early,
               double* reached) {
  *is_early = Is("early") && step > 1800;
  if (*is_early || Is("lag")) step /= 2;
  const int status = Step(house, time, step);
  *wants_end = Is("end");
  *reached = *wants_end ? last_time : time + step;
  return *wants_end ? 0 : status;
}
int fmi2Terminate(double* house) {
  if (Is("chatter")) abort();
  puts("terminated");
  return 0;
}
int fmi3Terminate(double* house) { return fmi2Terminate(house); }
void fmi2FreeInstance(double* house) { puts("freed"); }
void fmi3FreeInstance(double* house) { puts("freed"); }
int fmi3EnterConfigurationMode(double* house) {
  is_configuring = true;
  return 0;
}
int fmi3ExitConfigurationMode(double* house) {
  is_configuring = false;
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
  if (Is("structural") != is_configuring) return 3;
  return fmi2SetInteger(house, reference, count, value);
}
