// The one thread loop. Threads start and end inside the call, so it is safe after a fork.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "simd/loops.hpp"

namespace anisotropy {

struct Execution {
  int workers = 1;
  // Called a few times a second, on the calling thread only. Throws to stop the work.
  std::function<void()> poll;
};

// One thread's view of the work.
class Worker {
 public:
  struct Shared {
    Index count, grain;
    std::atomic<Index> next{0};
    std::atomic<bool> stopped{false};
  };

  Worker(Shared& shared, const std::function<void()>* poll) : shared_(shared), poll_(poll) {}

  // Claims the next item, or the next run of at most `grain` items.
  bool next(Index& item);
  bool next(Index& begin, Index& end);

  // Throws if the work is to stop. Call it inside an item that can take long.
  void check();

 private:
  Shared& shared_;
  const std::function<void()>* poll_;
  Index item_ = 0, end_ = 0;
  std::chrono::steady_clock::time_point polled_ = std::chrono::steady_clock::now();
};

// Runs `body` once on each thread; it claims items until none is left. Runs start at multiples of
// `grain`, whatever the number of threads. The first exception is rethrown here.
void parallel(Index count, Index grain, const Execution& execution,
              const std::function<void(Worker&)>& body);

}  // namespace anisotropy
