#include "io/output/ordered_output.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <map>
#include <mutex>

namespace mullion::detail {
namespace {

using Write = std::function<void(std::size_t, std::string_view)>;

/// Unwinds a task after another has failed.
struct Abandoned {};

/// Passes the right to write from task to task. Tasks start in order, so the one whose turn it is always
/// runs, and waiting for it can't deadlock.
class Turns {
 public:
  explicit Turns(const Write& write) : write_(write) {}

  void write_part(std::size_t task, std::string& text) {
    wait_until([&] { return turn_ == task; });
    write_(task, text);
    text.clear();
  }

  /// A task that ends before its turn leaves its text behind, so that its thread can go on.
  void finish(std::size_t task, std::string& text) {
    std::unique_lock lock = wait_until([&] { return turn_ == task || parked_size_ < most_parked; });
    if (turn_ != task) {
      parked_size_ += text.size();
      parked_.emplace(task, text);
      text.clear();
      return;
    }
    lock.unlock();
    write_(task, text);
    text.clear();
    lock.lock();
    // The turn stays with this thread until it has written all that waits behind it.
    while (auto next = parked_.extract(++task)) {
      lock.unlock();
      write_(task, next.mapped());
      lock.lock();
      parked_size_ -= next.mapped().size();
    }
    turn_ = task;
    changed_.notify_all();
  }

  void fail(std::exception_ptr error) {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::move(error);
    changed_.notify_all();
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static constexpr std::size_t most_parked = std::size_t{16} << 20;

  template <class Condition>
  std::unique_lock<std::mutex> wait_until(Condition condition) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return error_ || condition(); });
    if (error_) throw Abandoned();
    return lock;
  }

  const Write& write_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t turn_ = 0;
  std::map<std::size_t, std::string> parked_;
  std::size_t parked_size_ = 0;
  std::exception_ptr error_;
};

}  // namespace

void write_in_order(std::size_t count, const std::function<void(std::size_t, TaskText&)>& produce,
                    const Write& write) {
  Turns turns(write);
  std::atomic<std::size_t> next_task = 0;
  const auto work = [&] {
    std::size_t task = 0;
    TaskText out([&](std::string& text) { turns.write_part(task, text); });
    try {
      while ((task = next_task++) < count) {
        produce(task, out);
        turns.finish(task, out.text());
      }
    } catch (...) {
      turns.fail(std::current_exception());
    }
  };
  if (count <= 1) {
    work();  // One small query shouldn't pay for starting threads.
  } else {
    // Isolation keeps a task that waits inside parallel code from picking up a later task.
    const std::size_t workers = std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency());
    tbb::parallel_for(std::size_t{0}, workers, [&](std::size_t) { tbb::this_task_arena::isolate(work); });
  }
  turns.rethrow();
}

}  // namespace mullion::detail
