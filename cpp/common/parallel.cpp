#include "common/parallel.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace anisotropy {
namespace {

constexpr std::chrono::milliseconds poll_interval{100};

struct Stopped {};

}  // namespace

void Worker::check() {
  if (shared_.stopped.load(std::memory_order_relaxed)) throw Stopped{};
  if (!poll_ || !*poll_ || std::chrono::steady_clock::now() - polled_ < poll_interval) return;
  (*poll_)();
  polled_ = std::chrono::steady_clock::now();
}

bool Worker::next(Index& begin, Index& end) {
  check();
  begin = shared_.next.fetch_add(shared_.grain, std::memory_order_relaxed);
  end = std::min(begin + shared_.grain, shared_.count);
  return begin < end;
}

bool Worker::next(Index& item) {
  if (item_ >= end_ && !next(item_, end_)) return false;
  item = item_++;
  return true;
}

void parallel(Index count, Index grain, const Execution& execution,
              const std::function<void(Worker&)>& body) {
  if (count <= 0) return;
  Worker::Shared shared{count, grain};
  std::mutex mutex;
  std::condition_variable finished;
  std::exception_ptr failure;
  std::size_t done = 0;

  const auto guarded = [&](const auto& work) {
    try {
      work();
    } catch (const Stopped&) {
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      shared.stopped = true;
    }
  };
  const auto help = [&] {
    Worker worker(shared, nullptr);
    guarded([&] { body(worker); });
    const std::lock_guard lock(mutex);
    ++done;
    finished.notify_one();
  };

  const Index helpers = std::min<Index>(execution.workers, (count + grain - 1) / grain) - 1;
  std::vector<std::thread> threads;
  threads.reserve(std::max<Index>(helpers, 0));
  try {
    for (Index i = 0; i < helpers; ++i) threads.emplace_back(help);
  } catch (const std::system_error&) {
    // The threads that did start share all the items.
  }

  Worker worker(shared, &execution.poll);
  guarded([&] { body(worker); });
  std::unique_lock lock(mutex);
  while (!finished.wait_for(lock, poll_interval, [&] { return done == threads.size(); })) {
    lock.unlock();
    guarded([&] { worker.check(); });
    lock.lock();
  }
  lock.unlock();
  for (auto& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace anisotropy
