/// \file
/// Jobs that run side by side, and whose crash harms no other.

#ifndef WAKEPROOF_ANALYZER_DRIVER_WORKERS_H
#define WAKEPROOF_ANALYZER_DRIVER_WORKERS_H

#include "llvm/ADT/FunctionExtras.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace wakeproof {

/// Sets up the heap for a process that will fill tens of megabytes.
void expectLargeHeap();

/// For a process that has just been forked: it ends when \p Parent does.
void becomeWorkerOf(int Parent);

/// Such as "crashed (Segmentation fault)", for a status from waitpid().
std::string describeEarlyEnd(int Status);

/// Clang and the lowering recurse as deeply as the source nests.
std::string runOnLargeStack(llvm::function_ref<std::string()> Job);

/// What one job may use. Only a job with a process of its own is held to it.
struct JobLimits {
  unsigned CpuSeconds = 600;
  unsigned Megabytes = 8192;
};

/// Each job is a forked process with a large stack. So it reads the caller's
/// data for free, need not free its own, and cannot corrupt either. The caller
/// must have no other thread, unless it asks for no processes.
class Workers {
public:
  /// Gets what the job returned, or an error that says how it died.
  using Receiver = llvm::unique_function<void(llvm::Expected<std::string>)>;

  /// With 0 processes, jobs run one by one in the caller's.
  explicit Workers(unsigned Processes, JobLimits Limits = {})
      : Processes(Processes), Limits(Limits) {}
  Workers(const Workers &) = delete;
  Workers &operator=(const Workers &) = delete;
  ~Workers() { finish(); }

  /// Waits until a process may start. \p Done is called in the caller's
  /// process, from this or a later call.
  void start(llvm::function_ref<std::string()> Job, Receiver Done);
  /// Waits until one job has ended. There must be one under way.
  void awaitOne();
  void finish();

private:
  struct Child {
    int Process;
    int Pipe;
    std::string Output;
    Receiver Done;
  };
  std::error_code spawn(llvm::function_ref<std::string()> Job, Receiver &Done);

  unsigned Processes;
  JobLimits Limits;
  std::vector<Child> Running;
};

} // namespace wakeproof

#endif
